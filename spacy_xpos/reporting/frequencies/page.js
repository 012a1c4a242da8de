"use strict";
// The search page. page.py says how the words are packed. The user's text is only ever set as text.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const ROWS = 50; // are added at a time
const CONTEXT = 7; // words on each side
const SHOWN_FORMS = 6;
const DOUBTFUL = 2;
const SPACE_AFTER = 1;
const PIECES = /[\p{L}\p{M}\p{N}*]+(?:['’-][\p{L}\p{M}\p{N}*]+)*|\S/gu;
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{1e900}-\u{1e95f}]/u;

function unpacked(base64) {
  const letters = atob(base64);
  const bytes = new Uint8Array(letters.length);
  for (let n = 0; n < letters.length; n++) bytes[n] = letters.charCodeAt(n);
  return new Uint32Array(bytes.buffer);
}

const [words, starts, textOfSentence, entryOfForm, listed] = [
  data.words, data.starts, data.textOfSentence, data.entryOfForm, data.listed,
].map(unpacked);
// A search takes no notice of case, or of the shape of an apostrophe.
const keyOf = (text) => text.normalize("NFC").replaceAll("İ", "i").toLowerCase().replace(/[’‘ʼʻꞌ]/g, "'");
const wordKeys = data.spellings.map(keyOf);
const lemmaKeys = data.entries.map(([lemma]) => keyOf(lemma));
const glossKeys = data.entries.map(([, , gloss]) => keyOf(gloss));
const tagOf = (form) => data.tags[data.entries[entryOfForm[form]][1]];
const counted = (number, name) => `${number.toLocaleString("en")} ${name}${number === 1 ? "" : "s"}`;

// Searching

/** Returns a test for a text in which each star stands for any letters. It never backtracks. */
function matcher(term) {
  const [first, ...rest] = keyOf(term).split("*");
  if (!rest.length) return (key) => key === first;
  const last = rest.pop();
  return (key) => {
    let end = key.startsWith(first) ? first.length : -1;
    for (const part of rest) {
      const start = end < 0 ? -1 : key.indexOf(part, end);
      end = start < 0 ? -1 : start + part.length;
    }
    return end >= 0 && key.length - last.length >= end && key.endsWith(last);
  };
}

/** Returns 1 for each form that a term finds, and 0 for the others. */
function formsOf(term, field, tag) {
  const matches = matcher(term);
  const isTag = data.tags.includes(term);
  const entries = Uint8Array.from(data.entries, (_, n) => {
    if (field === "gloss") return matches(glossKeys[n]) || glossKeys[n].split(/[ .=-]/).some(matches);
    return field !== "word" && matches(lemmaKeys[n]);
  });
  const readsWords = field === "word" || field === "any";
  return Uint8Array.from(wordKeys, (key, form) => {
    if (tag && tagOf(form) !== tag) return false;
    return isTag ? tagOf(form) === term : entries[entryOfForm[form]] || (readsWords && matches(key));
  });
}

/** Finds where a phrase starts, and counts the forms and the texts of its first word's lemmas. */
function search(terms, onlyDoubtful) {
  const hits = [];
  const formCounts = new Uint32Array(wordKeys.length);
  const texts = new Uint32Array(data.entries.length);
  const lastText = new Int32Array(data.entries.length).fill(-1);
  for (let sentence = 0; sentence + 1 < starts.length; sentence++) {
    for (let at = starts[sentence]; at + terms.length <= starts[sentence + 1]; at++) {
      let length = 0;
      let flags = 0;
      while (length < terms.length && terms[length][words[at + length] >>> 2]) flags |= words[at + length++];
      if (length < terms.length || (onlyDoubtful && !(flags & DOUBTFUL))) continue;
      const form = words[at] >>> 2;
      const entry = entryOfForm[form];
      hits.push(at);
      formCounts[form]++;
      texts[entry] += lastText[entry] !== textOfSentence[sentence];
      lastText[entry] = textOfSentence[sentence];
    }
  }
  const counts = new Uint32Array(data.entries.length);
  formCounts.forEach((count, form) => (counts[entryOfForm[form]] += count));
  const entries = [...listed].filter((entry) => counts[entry]).sort((a, b) => counts[b] - counts[a]);
  return { hits, length: terms.length, entries, counts, texts, formCounts };
}

function sentenceAt(position) {
  let [low, high] = [0, starts.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (starts[middle] <= position) low = middle;
    else high = middle;
  }
  return low;
}

// Drawing

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

const inLanguage = { lang: document.body.dataset.lang, dir: document.body.dataset.direction };
const button = (label, onclick) => element("button", { type: "button", onclick }, element("bdi", {}, label));
const formsOfEntry = data.entries.map(() => []);
entryOfForm.forEach((entry, form) => formsOfEntry[entry].push(form));

function drawnWords(start, end) {
  return [...words.subarray(start, end)].flatMap((word) => {
    const form = word >>> 2;
    const [lemma, , gloss] = data.entries[entryOfForm[form]];
    const title = [lemma, tagOf(form), gloss, word & DOUBTFUL ? "doubtful" : ""].filter(Boolean).join(" · ");
    const spelled = element("span", { className: word & DOUBTFUL ? "doubtful" : "", title }, data.spellings[form]);
    const tag = tagOf(form) === "PUNCT" ? "" : element("small", {}, tagOf(form));
    return [spelled, tag, word & SPACE_AFTER ? " " : ""];
  });
}

const drawnText = (start, end) => [...words.subarray(start, end)].map((word) => data.spellings[word >>> 2]).join(" ");

function lineRow(at, length) {
  const sentence = sentenceAt(at);
  const [first, last] = [starts[sentence], starts[sentence + 1]];
  const [place, speaker, translation] = data.notes[sentence];
  const label = [data.texts[textOfSentence[sentence]], place, speaker].filter(Boolean).join(", ");
  const firstLetter = drawnText(first, Math.min(last, first + CONTEXT)).match(/\p{L}/u);
  const own = { ...inLanguage, dir: firstLetter ? (RIGHT_TO_LEFT.test(firstLetter[0]) ? "rtl" : "ltr") : inLanguage.dir };
  const part = (className, start, end) => element("td", { className, ...own }, ...drawnWords(start, end));
  let whole = null;
  function toggleWhole() {
    if (whole) whole = whole.remove();
    else {
      const near = drawnWords(Math.max(first, at - 20 * CONTEXT), Math.min(last, at + 20 * CONTEXT));
      const lines = [element("p", own, ...near), element("p", { dir: "auto" }, translation)];
      row.after((whole = element("tr", { className: "whole" }, element("td", { colSpan: 4 }, ...lines))));
    }
  }
  const parts = [
    part("before", Math.max(first, at - CONTEXT), at),
    part("hit", at, at + length),
    part("after", at + length, Math.min(last, at + length + CONTEXT)),
  ];
  if (own.dir !== inLanguage.dir) parts.reverse();
  const row = element("tr", {}, element("td", { className: "place" }, button(label, toggleWhole)), ...parts);
  return row;
}

function lemmaRow(entry, found) {
  const [lemma, tag, gloss] = data.entries[entry];
  const forms = new Map();
  for (const form of formsOfEntry[entry].filter((form) => found.formCounts[form])) {
    const spelling = lemma === lemma.toLowerCase() ? data.spellings[form].toLowerCase() : data.spellings[form];
    forms.set(spelling, (forms.get(spelling) ?? 0) + found.formCounts[form]);
  }
  const commonest = [...forms.keys()].sort((a, b) => forms.get(b) - forms.get(a));
  const shown = commonest.slice(0, SHOWN_FORMS).join(", ") + (commonest.length > SHOWN_FORMS ? ", …" : "");
  function choose() {
    [byId("query").value, byId("field").value, byId("tag").value] = [lemma, "lemma", data.tags[tag]];
    update([Uint8Array.from(entryOfForm, (own) => own === entry)]);
  }
  const numbers = [found.counts[entry], found.texts[entry]].map((number) => number.toLocaleString("en"));
  const cells = [button(lemma, choose), data.tags[tag], ...numbers, element("bdi", {}, gloss), element("bdi", { lang: inLanguage.lang }, shown)];
  return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
}

/** Fills a table with its first rows, and lets its button add more. */
function fill(name, items, rowOf) {
  const body = byId(name).tBodies[0];
  const more = byId(`more-${name}`);
  let shown = 0;
  more.onclick = () => {
    body.append(...items.slice(shown, (shown += ROWS)).map(rowOf));
    more.hidden = shown >= items.length;
  };
  body.replaceChildren();
  more.onclick();
}

function typedTerms() {
  const [query, field, tag] = ["query", "field", "tag"].map((id) => byId(id).value.trim());
  const whole = formsOf(query || "*", field, tag); // a word or a gloss may have a space in it
  if (!query || field === "gloss" || (whole.includes(1) && !query.includes("*"))) return [whole];
  // In pasted text, a mark that is a token of its own has no space beside it.
  const split = (term) => (formsOf(term, field, "").includes(1) ? [term] : term.match(PIECES));
  return query.split(/\s+/).flatMap(split).map((term, n) => formsOf(term, field, n ? "" : tag));
}

function update(terms = typedTerms()) {
  const onlyDoubtful = byId("only-doubtful").checked;
  const found = search(terms, onlyDoubtful);
  const isAsked = byId("query").value.trim() || byId("tag").value || onlyDoubtful;
  const whole = `${counted(words.length, "token")} in ${counted(data.texts.length, "text")}.`;
  byId("lemma-status").textContent = counted(found.entries.length, "lemma");
  byId("line-status").textContent = isAsked ? counted(found.hits.length, "line") : `${whole} Search, or choose a lemma.`;
  fill("lemmas", found.entries, (entry) => lemmaRow(entry, found));
  fill("lines", isAsked ? found.hits : [], (at) => lineRow(at, found.length));
}

byId("lines").dir = inLanguage.dir;
byId("search").onsubmit = (event) => event.preventDefault();
byId("search").oninput = (event) => {
  byId("lines").classList.toggle("with-tags", byId("show-tags").checked);
  if (event.target !== byId("show-tags")) update();
};
update();
