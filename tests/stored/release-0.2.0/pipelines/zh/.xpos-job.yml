# The data that spacy_xpos built this pipeline from (record v1)
lang: zh
labelled:
- file: ../../../zh.tagged
