# The data that spacy_xpos built this pipeline from (record v1)
lang: bjn
bitexts:
- source: ../../../en.txt
  target: ../../../id.txt
dictionaries:
- file: ../../../dictionary.tsv
encoder: google-bert/bert-base-multilingual-cased
encoder_head: ../head.npz
keep_encoder: true
