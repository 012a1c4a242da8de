// A review page, part 2 of 5: the files that it saves.
//
// Each function in `files` returns a file's text, or "" if the file would hold no work.

const ANSWER_COLUMN = 1;
const LEMMA_FROM_END = 2;

function wordsFile() {
  const answered = [...data.words.keys()].filter((number) => stateOf("words", number) === "done" || itemOf("words", number).lemma);
  const rows = answered.map((number) => {
    const { done, lemma = "" } = work.words[number];
    const cells = [...data.words[number].cells];
    const tags = done ? work.words[number].tags.filter((tag) => tag !== UNSURE) : [];
    // As in formats/writing/spreadsheets.py, an apostrophe keeps "-soma" from becoming a formula.
    cells[cells.length - LEMMA_FROM_END] = /^'*[-=+@]/.test(lemma) ? `'${lemma}` : lemma;
    // On a sheet, a lone X could be taken for a tick or a cross. Twice, it is the tag in any language.
    cells[ANSWER_COLUMN] = tags.join(" ") === "X" ? "X X" : tags.join(" ");
    return cells;
  });
  const line = (cells) => cells.map((cell) => `"${cell.replace(/"/g, '""')}"`).join(",") + "\r\n";
  // Excel needs the byte-order mark to see UTF-8.
  return rows.length ? "\ufeff" + [data.sheet_headings, ...rows].map(line).join("") : "";
}

/** formats/review/checked.py explains the comment "asked". */
function sentenceBlock(number) {
  const { pieces, tags } = work.sentences[number];
  const rows = pieces.map((piece, n) => [n + 1, wordOf(piece), "_", tags[n], ..."______"].join("\t"));
  const asked = JSON.stringify(guessed("sentences", number).pieces);
  return [`# sent_id = ${data.id}-${number + 1}`, `# asked = ${asked}`, ...rows].join("\n");
}

function sentencesFile(kind) {
  const isGold = kind === "gold";
  const blocks = numbersIn("sentences", "done")
    .filter((number) => data.sentences[number].is_gold === isGold)
    .filter((number) => work.sentences[number].tags.some((tag) => tag !== UNSURE))
    .map(sentenceBlock);
  if (isGold && data.earlier_gold) blocks.unshift(data.earlier_gold);
  return blocks.length ? `${data.headers[kind]}\n${blocks.join("\n\n")}\n\n` : "";
}

function pageFile() {
  // A "<" in the speaker's text could end the element that holds it.
  untouchedPage.querySelector("#work").textContent = JSON.stringify(work).replace(/</g, "\\u003c");
  return `<!doctype html>\n${untouchedPage.outerHTML}`;
}

const files = {
  page: pageFile,
  corrections: wordsFile,
  labelled: () => sentencesFile("labelled"),
  gold: () => sentencesFile("gold"),
};

function save(kind) {
  if (kind === "page") work.saves.push(crypto.getRandomValues(new Uint32Array(2)).join("-"));
  // With a text type, some phones would add ".txt" to the name.
  const type = kind === "page" ? "text/html" : "application/octet-stream";
  const href = URL.createObjectURL(new Blob([files[kind]()], { type }));
  const link = Object.assign(document.createElement("a"), { href, download: data.files[kind] });
  document.body.append(link);
  link.click();
  link.remove();
}
