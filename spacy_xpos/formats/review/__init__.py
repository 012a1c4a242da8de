"""What speakers send back from review pages. Start with `speakers`.

speakers    All that a job has from its speakers, in whichever files it came.
saved_page  The copy of a page that holds a speaker's work.
voting      Putting the work of several speakers together, and finding where they disagree.
checked     A sentence that a speaker has checked, and the words that they have cut anew.
"""
