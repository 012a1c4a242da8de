title: "A part-of-speech tagger from a translation"
description: >
  Builds a spaCy pipeline and a pip wheel from the data that a manifest lists.
  For your own data: `python -m spacy project run all . --vars.manifest path/to/job.yml`,
  with forward slashes on Windows too.
  For a language with public translations: `python -m spacy project run ntrex . --vars.ntrex_lang wol`.

vars:
  manifest: "assets/sample/manifest.yml"
  method: "soft-crf"  # a config in configs/
  tags: 17
  encoder: ""  # a pretrained encoder to learn from, such as FacebookAI/xlm-roberta-base
  encoder_head: ""
  keep_encoder: false
  output: "output"
  name: "xpos"
  version: "0.1.0"
  license: ""  # the wheel's own; if blank, the wheel says what is known of its sources
  joint_manifest: "assets/sample/joint.yml"
  tagged: "assets/sample/fine-tags.txt"  # for `map`
  tagged_lang: "id"
  ntrex_lang: "swa"
  mirror: ""  # a folder or a server to fetch from in place of GitHub

workflows:
  all:
    - fingerprint
    - prepare
    - align
    - translate-words
    - parse-sources
    - project-tokens
    - propagate
    - cluster
    - constrain-types
    - encode
    - train
    - evaluate
    - package
  ntrex:
    - fetch
    - prepare-ntrex
    - align
    - translate-words
    - parse-sources
    - project-tokens
    - propagate
    - cluster
    - constrain-types
    - encode
    - train
    - package-ntrex
  joint:
    - fingerprint-joint
    - learn-jointly

commands:
  - name: fingerprint
    help: "Checksum the manifest's files, so that a change to any of them reruns the steps"
    script:
      - python -m spacy_xpos step fingerprint "${vars.manifest}" "${vars.output}/inputs.json"
    deps: ["${vars.manifest}"]
    outputs: ["${vars.output}/inputs.json"]
    no_skip: true

  - name: prepare
    help: "Read and tokenize the text, and tag the source side"
    script:
      - python -m spacy_xpos step prepare "${vars.manifest}" "${vars.output}" --encoder "${vars.encoder}" --encoder-head "${vars.encoder_head}" --keep-encoder ${vars.keep_encoder}
    deps: ["${vars.output}/inputs.json"]
    outputs: ["${vars.output}/corpus.npz"]

  - name: align
    help: "Link the words of each pair"
    script:
      - python -m spacy_xpos step align "${vars.output}" --method "configs/${vars.method}.cfg"
    deps: ["${vars.output}/corpus.npz", "configs/${vars.method}.cfg"]
    outputs: ["${vars.output}/links.npz"]

  - name: translate-words
    help: "Sum up what each word is linked to, for its lemma and its gloss"
    script:
      - python -m spacy_xpos step translate-words "${vars.output}" --method "configs/${vars.method}.cfg"
    deps: ["${vars.output}/corpus.npz", "${vars.output}/links.npz"]
    outputs: ["${vars.output}/translations.npz"]

  - name: parse-sources
    help: "Give the translations trees, if the manifest asks for a parser"
    script:
      - python -m spacy_xpos step parse-sources "${vars.output}" --method "configs/${vars.method}.cfg"
    deps: ["${vars.output}/corpus.npz", "${vars.output}/links.npz"]
    outputs: ["${vars.output}/source-trees.npz"]

  - name: project-tokens
    help: "Carry the source's tags over the links"
    script:
      - python -m spacy_xpos step project-tokens "${vars.output}" --method "configs/${vars.method}.cfg" --tags ${vars.tags}
    deps: ["${vars.output}/corpus.npz", "${vars.output}/links.npz", "configs/${vars.method}.cfg"]
    outputs: ["${vars.output}/tokens.npz"]

  - name: propagate
    help: "Spread the projected tags over a graph of trigrams, if the method has one"
    script:
      - python -m spacy_xpos step propagate "${vars.output}" --method "configs/${vars.method}.cfg" --tags ${vars.tags}
    deps: ["${vars.output}/corpus.npz", "${vars.output}/tokens.npz", "configs/${vars.method}.cfg"]
    outputs: ["${vars.output}/graph.npz"]

  - name: cluster
    help: "Cluster the words, if the method uses clusters"
    script:
      - python -m spacy_xpos step cluster "${vars.output}" --method "configs/${vars.method}.cfg"
    deps: ["${vars.output}/corpus.npz", "configs/${vars.method}.cfg"]
    outputs: ["${vars.output}/clusters.npz"]

  - name: constrain-types
    help: "Work out what each word can be, from projected tags and dictionaries"
    script:
      - python -m spacy_xpos step constrain-types "${vars.output}" --method "configs/${vars.method}.cfg" --tags ${vars.tags}
    deps:
      - "${vars.output}/corpus.npz"
      - "${vars.output}/tokens.npz"
      - "${vars.output}/graph.npz"
      - "${vars.output}/clusters.npz"
      - "configs/${vars.method}.cfg"
    outputs: ["${vars.output}/types.npz"]

  - name: encode
    help: "Run the pretrained encoder over the text, if there is one"
    script:
      - python -m spacy_xpos step encode "${vars.output}" --method "configs/${vars.method}.cfg"
    deps: ["${vars.output}/corpus.npz", "configs/${vars.method}.cfg"]
    outputs: ["${vars.output}/vectors.npz"]

  - name: train
    help: "Couple the constraints, train the tagger, the lemmatizer and any parser, and save the pipeline"
    script:
      - python -m spacy_xpos step train "${vars.output}" "${vars.output}/pipeline" --method "configs/${vars.method}.cfg" --tags ${vars.tags} --set-aside
    deps:
      - "${vars.output}/corpus.npz"
      - "${vars.output}/links.npz"
      - "${vars.output}/translations.npz"
      - "${vars.output}/source-trees.npz"
      - "${vars.output}/tokens.npz"
      - "${vars.output}/clusters.npz"
      - "${vars.output}/types.npz"
      - "${vars.output}/vectors.npz"
      - "configs/${vars.method}.cfg"
    outputs: ["${vars.output}/pipeline"]

  - name: evaluate
    help: "Score the pipeline, if the manifest has gold"
    script:
      - python -m spacy_xpos evaluate "${vars.output}/pipeline" "${vars.manifest}" --output "${vars.output}/scores.json"
    deps: ["${vars.output}/pipeline", "${vars.output}/inputs.json"]
    outputs: ["${vars.output}/scores.json"]

  - name: package
    help: "Write the pipeline's wheel, and spacy_xpos's beside it"
    script:
      - python -m spacy_xpos package "${vars.output}/pipeline" "${vars.output}/wheels" --name "${vars.name}" --version "${vars.version}" --license "${vars.license}" --scores "${vars.output}/scores.json"
    deps: ["${vars.output}/pipeline", "${vars.output}/scores.json"]
    outputs: ["${vars.output}/wheels"]

  - name: fetch
    help: "Download a language's public translations, with their English"
    script:
      - python -m spacy_xpos fetch "${vars.ntrex_lang}" "assets/ntrex/${vars.ntrex_lang}" --mirror "${vars.mirror}"
    outputs: ["assets/ntrex/${vars.ntrex_lang}"]

  - name: prepare-ntrex
    help: "As prepare, for the downloaded text"
    script:
      - python -m spacy_xpos step prepare "assets/ntrex/${vars.ntrex_lang}/manifest.yml" "${vars.output}" --encoder "${vars.encoder}" --encoder-head "${vars.encoder_head}" --keep-encoder ${vars.keep_encoder}
    deps: ["assets/ntrex/${vars.ntrex_lang}"]
    outputs: ["${vars.output}/corpus.npz"]

  - name: package-ntrex
    help: "As package, with no scores, as the downloaded text has no gold tags"
    script:
      - python -m spacy_xpos package "${vars.output}/pipeline" "${vars.output}/wheels" --name "${vars.name}" --version "${vars.version}" --license "${vars.license}"
    deps: ["${vars.output}/pipeline"]
    outputs: ["${vars.output}/wheels"]

  - name: fingerprint-joint
    help: "As fingerprint, for a manifest with `languages`"
    script:
      - python -m spacy_xpos step fingerprint "${vars.joint_manifest}" "${vars.output}/joint-inputs.json" --joint
    deps: ["${vars.joint_manifest}"]
    outputs: ["${vars.output}/joint-inputs.json"]
    no_skip: true

  - name: learn-jointly
    help: "Learn a tagger for each language of a parallel text, with no source tagger"
    script:
      - python -m spacy_xpos joint "${vars.joint_manifest}" "${vars.output}/joint" --tags ${vars.tags}
    deps: ["${vars.output}/joint-inputs.json"]
    outputs: ["${vars.output}/joint"]

  - name: map
    help: "Learn the map from a corpus's own tags to universal ones"
    script:
      - python -m spacy_xpos map "${vars.tagged}" "${vars.output}/tags.map" --lang "${vars.tagged_lang}" --tags ${vars.tags}
    deps: ["${vars.tagged}"]
    outputs: ["${vars.output}/tags.map"]
