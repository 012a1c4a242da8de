languages:
  en: {text: en.txt}  # has no dictionary, so it learns from Indonesian
  id: {text: id.txt, dictionaries: [dictionary.tsv], gold: test.conllu}
