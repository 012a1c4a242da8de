"""Reading users' files and writing ours. No other package knows encodings or file layouts.

Start with `files.File` and `text.Text`, on which the readers are built, and then read `tagged`,
a typical reader. docs/formats.md describes the same formats for users.

From bytes to records:
    files           A user's file as bytes, whether it is plain, compressed or in an archive.
    encodings       Detecting a file's encoding.
    code_pages      Guessing a legacy code page, where that is safe.
    text            A file as numbered lines.
    tables          Rows of cells from TSV, CSV or xlsx.
    workbooks       The cells of an Excel workbook.
    json_lines      The objects of a JSON Lines file.
    xml             The elements of an XML file, as a stream.
    markup          Refusing XML and JSON of other kinds.
    yaml_nodes      The values of a YAML file, with their lines.
    limits          Sizes beyond which input is refused.
    reading         The record of how a file was read and what was skipped.

Kinds of input:
    manifest        The YAML file that lists a job's data.
    joint_manifest  The manifest of the `joint` command.
    licences        The data that a job learns from, and which licences are open.
    licence_table   A table of files and their licences.
    bitext/         Sentence pairs, and monolingual text.
    scripture/      Bibles, which are paired by verse.
    dictionary/     Words with their possible tags.
    tagged          Sentences with a tag on each word.
    sentence_set    Telling whether a tagged sentence is among others.
    conll_columns   The sentences of a CoNLL file, in the standard columns.
    conll_rows      The words, the multiword tokens and the raw text of a CoNLL-U sentence.
    flextext        Interlinear text, which is both a bitext and tagged text.
    answers         What a speaker has written in a review sheet.
    slipped_answers  Noticing that those answers stand beside the wrong words.
    review/         What speakers have done on review pages.
    tag_names       Translating a dictionary's names for parts of speech.
    class_names     The words that those names are made of.
    text_sample     Telling by the job's text which list has the language's words.
    writing_systems  Choosing among the spellings of a FieldWorks export.
    tag_maps        Tables from one tagset to another.
    token_exceptions  A user's exceptions to the tokenizer.
    pharaoh         Word links from another aligner.
    wals            Word order from the World Atlas of Language Structures.

Output:
    output          Files and folders that are written completely or not at all.
    replacing       Whether a command may replace an existing file.
    scratch         Temporary folders that never outlive their run.
    locks           Keeping two runs from writing one output.
    store           Our own versioned files: models and the results of steps.
    shards          A step's result, split over several such files.
    pipelines       Loading spaCy pipelines.
    pipeline_folder  Our mark in a built pipeline, and the files that the user has added.
    manifest_writer  A job as a manifest.
    job_record      The manifest that a pipeline keeps of its own data.
    wheels          Python wheels.
    credits         What a pipeline and its wheel say of their sources and their licence.
    conllu          Tagged sentences as CoNLL-U.
    sheets          Review sheets.
    sheet_workbook  The layout of a review sheet in Excel.
    page_files      The files that a review page saves.
    tag_guide       The explanation of the tags, for sheets, pages and reports.

A new reader goes with its kind of input. The docstrings of `bitext`, `scripture` and `dictionary`
say what it must return there. A reader of tagged text yields a list of `tagged.Token` for each
sentence, and is chosen in `tagged._read_sentences`. Every reader follows these rules:

- It takes a `File`, `Text` or `Table` and does not open the path itself. Compression, encodings
  and size limits are then handled for it.
- Its format is recognized by content, because users' files often have misleading names.
- It reports bad input with `raise file.error(line, message)`. The message gives the cause and the
  fix. No input may end in another kind of exception: add a sample to tests/formats/test_fuzz.py.
- It counts the entries that it cannot use with `Reading.skip`, so that the user hears of them.
"""
