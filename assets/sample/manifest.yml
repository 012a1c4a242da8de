lang: id
bitexts:
  - {file: en-id.tsv}
dictionaries: [dictionary.tsv]
gold: test.conllu
