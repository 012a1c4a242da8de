lang: id
bitexts:
  - {source: en.txt, target: id.txt}
dictionaries: [dictionary.tsv]
gold: test.conllu
