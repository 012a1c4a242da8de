# The data that spacy_xpos built this pipeline from (record v1)
lang: id
bitexts:
- source: ../../../en.txt
  target: ../../../id.txt
dictionaries:
- file: ../../../dictionary.tsv
tokenized: true
