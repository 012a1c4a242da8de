// The behaviour of a review page. The user's text is only ever shown through `textContent`.
//
// `work` holds all that the speaker has done. It is put in the browser's storage at each change,
// and also into a saved copy of the page. Its layout is version 1, which the storage key states:
//
//   words, sentences   by the item's number: {tags, done, time}. A word's `tags` are those that it
//                      may have, and a sentence has one for each word. Only `done` items are saved.
//   view, place        where the speaker was: the part of the page, and the item in each part
"use strict";

const UNSURE = "_"; // as CoNLL-U writes a missing tag
const KINDS = ["words", "sentences"];

const element = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const untouchedPage = document.documentElement.cloneNode(true);
const data = JSON.parse(element("data").textContent);
const storageKey = `spacy_xpos review v1 ${data.id}`;

const work = { words: {}, sentences: {}, view: "start", place: { words: 0, sentences: 0 } };
let cursor = 0; // the chosen word of the sentence
let viewBeforeGuide = "start";

// Keeping the work

/** Take the newer version of each item, so that two tabs or two copies add up. */
function merge(other) {
  for (const kind of KINDS) {
    for (const [number, item] of Object.entries(other[kind] || {})) {
      if (!work[kind][number] || work[kind][number].time < item.time) work[kind][number] = item;
    }
  }
}

function stored() {
  try {
    return JSON.parse(localStorage.getItem(storageKey)) || {};
  } catch (error) {
    return {}; // `keep` tells the speaker if there is no storage
  }
}

function keep() {
  merge(stored());
  try {
    localStorage.setItem(storageKey, JSON.stringify(work));
  } catch (error) {
    element("not-kept").hidden = false;
  }
}

function restore() {
  for (const earlier of [JSON.parse(element("work").textContent), stored()]) {
    merge(earlier);
    if (earlier.place) Object.assign(work, { view: earlier.view, place: earlier.place });
  }
}

// The item that is being shown

const isAsking = () => KINDS.includes(work.view);
const isDone = (kind, number) => Boolean(work[kind][number] && work[kind][number].done);
const doneNumbers = (kind) => [...data[kind].keys()].filter((number) => isDone(kind, number));

function currentTags() {
  const number = work.place[work.view];
  const question = data[work.view][number];
  return (work[work.view][number] || { tags: question.guess || question.tags }).tags;
}

function record(tags, done) {
  const items = work[work.view];
  const number = work.place[work.view];
  // Another device's clock may be ahead, and this change must still count as the newer one.
  const time = Math.max(Date.now(), items[number] ? items[number].time + 1 : 0);
  items[number] = { tags, done, time };
}

/** Give a word this tag, or with `toggles`, add it to the word's tags or take it away. */
function chooseForWord(tag, toggles) {
  // The first choice replaces the guess.
  const own = work.words[work.place.words] && toggles ? currentTags() : [];
  const others = own.filter((each) => each !== tag && each !== UNSURE && tag !== UNSURE);
  const tags = own.includes(tag) ? others : [...others, tag];
  record(tags, tags.length > 0);
}

function chooseForSentence(tag) {
  const tags = currentTags().map((each, position) => (position === cursor ? tag : each));
  record(tags, isDone("sentences", work.place.sentences));
}

function choose(tag, toggles) {
  if (work.view === "words") chooseForWord(tag, toggles);
  else chooseForSentence(tag);
}

function accept() {
  if (!currentTags().length) return;
  record(currentTags(), true);
  move(1);
}

/** Go to the next item or the previous one. Words lead on to sentences, and those to saving. */
function move(step) {
  const number = work.place[work.view] + step;
  const views = ["start", ...KINDS.filter((kind) => data[kind].length), "save"];
  if (number >= 0 && number < data[work.view].length) work.place[work.view] = number;
  else work.view = views[views.indexOf(work.view) + step];
  cursor = 0;
  document.querySelector("main").scrollTop = 0;
}

function moveCursor(step) {
  cursor = Math.min(Math.max(cursor + step, 0), currentTags().length - 1);
}

function open(view) {
  if (view === "guide" && work.view !== "guide") viewBeforeGuide = work.view;
  work.view = view;
}

// Showing it

function make(name, className, text) {
  return Object.assign(document.createElement(name), { className, textContent: text });
}

function inLanguage(node) {
  return Object.assign(node, { lang: data.lang, dir: data.direction });
}

function replaceContent(parent, children) {
  parent.textContent = "";
  parent.append(...children);
}

const tagButton = (tag) => document.querySelector(`[data-tag="${tag}"]`);
const tagName = (tag) => tagButton(tag).querySelector("small").textContent;

function showWord() {
  const number = work.place.words;
  const { word, examples } = data.words[number];
  const named = currentTags().map((tag) => (tag === UNSURE ? "unsure" : `${tag} (${tagName(tag)})`));
  const whose = work.words[number] ? "Your answer" : "The computer's guess";
  element("word-place").textContent = `Word ${number + 1} of ${data.words.length}`;
  inLanguage(element("word")).textContent = word;
  element("word-answer").textContent = `${whose}: ${named.join(" or ") || "choose a kind"}`;
  const paragraphs = [];
  for (const { parts, translation } of examples) {
    const sentence = inLanguage(make("p", "example", parts[0]));
    if (parts.length > 1) sentence.append(make("mark", "", parts[1]), parts[2]);
    paragraphs.push(sentence, Object.assign(make("p", "translation", translation), { dir: "auto" }));
  }
  replaceContent(element("examples"), paragraphs);
}

function showSentence() {
  const number = work.place.sentences;
  const sentence = data.sentences[number];
  const state = isDone("sentences", number) ? ", checked" : ". Touch a word to change its kind.";
  element("sentence-place").textContent = `Sentence ${number + 1} of ${data.sentences.length}${state}`;
  element("translation").textContent = sentence.translation;
  const tokens = currentTags().map((tag, position) => {
    const token = make("button", tag === sentence.tags[position] ? "token" : "token changed", "");
    token.append(make("span", "", sentence.words[position]), make("b", "", tag === UNSURE ? "?" : tag));
    token.tabIndex = -1; // the arrow keys move between words
    token.setAttribute("aria-current", position === cursor);
    onPress(token, () => (cursor = position));
    return token;
  });
  replaceContent(inLanguage(element("tokens")), tokens);
  tokens[cursor].scrollIntoView({ block: "nearest" });
}

function showControls() {
  const chosen = work.view === "words" ? currentTags() : [currentTags()[cursor]];
  for (const button of all("[data-tag]")) {
    button.setAttribute("aria-pressed", chosen.includes(button.dataset.tag));
  }
  element("meaning").textContent = chosen.length ? tagButton(chosen[chosen.length - 1]).title : "";
  element("accept").textContent = work.view === "words" ? "This is right" : "All of it is right";
  element("accept").disabled = !chosen.length;
}

function showFiles() {
  for (const button of all("[data-file]")) {
    const kind = button.dataset.file;
    button.disabled = !files[kind]();
    button.nextElementSibling.textContent = button.disabled ? "Nothing to save yet" : data.files[kind];
  }
}

function show() {
  for (const button of all("[data-view]")) {
    button.setAttribute("aria-current", button.dataset.view === work.view);
    element(button.dataset.view).hidden = button.dataset.view !== work.view;
  }
  for (const kind of KINDS) {
    element(`${kind}-done`).textContent = `${doneNumbers(kind).length} of ${data[kind].length}`;
    element(`${kind}-done`).parentElement.hidden = !data[kind].length;
  }
  element("controls").hidden = !isAsking();
  if (isAsking()) showControls();
  if (work.view === "words") showWord();
  if (work.view === "sentences") showSentence();
  if (work.view === "save") showFiles();
}

// Saving files. Each function in `files` returns a file's text, or "" if it would hold no work.

function wordsFile() {
  const rows = doneNumbers("words").map((number) => {
    const cells = [...data.words[number].cells];
    const tags = work.words[number].tags.filter((tag) => tag !== UNSURE);
    // On a sheet, a lone X could be taken for a tick or a cross.
    cells[data.sheet_headings.indexOf("tags")] = tags.join(" ") === "X" ? "other" : tags.join(" ");
    return cells;
  });
  const line = (cells) => cells.map((cell) => `"${cell.replace(/"/g, '""')}"`).join(",") + "\r\n";
  // Excel needs the byte-order mark to see UTF-8.
  return rows.length ? "\ufeff" + [data.sheet_headings, ...rows].map(line).join("") : "";
}

function sentencesFile(kind) {
  const isGold = kind === "gold";
  const blocks = doneNumbers("sentences")
    .filter((number) => data.sentences[number].is_gold === isGold)
    .filter((number) => work.sentences[number].tags.some((tag) => tag !== UNSURE))
    .map((number) => {
      const rows = work.sentences[number].tags.map((tag, position) => {
        const word = data.sentences[number].words[position];
        return [position + 1, word, "_", tag, ..."______"].join("\t");
      });
      return [`# sent_id = ${data.id}-${number + 1}`, ...rows].join("\n");
    });
  if (isGold && data.earlier_gold) blocks.unshift(data.earlier_gold);
  return blocks.length ? `${data.headers[kind]}\n${blocks.join("\n\n")}\n\n` : "";
}

function pageFile() {
  untouchedPage.querySelector("#work").textContent = JSON.stringify(work);
  return `<!doctype html>\n${untouchedPage.outerHTML}`;
}

const files = {
  corrections: wordsFile,
  labelled: () => sentencesFile("labelled"),
  gold: () => sentencesFile("gold"),
  page: pageFile,
};

function save(kind) {
  // With a text type, some phones would add ".txt" to the name.
  const type = kind === "page" ? "text/html" : "application/octet-stream";
  const href = URL.createObjectURL(new Blob([files[kind]()], { type }));
  const link = Object.assign(make("a", "", ""), { href, download: data.files[kind] });
  document.body.append(link);
  link.click();
  link.remove();
}

// Touch, mouse and keyboard

function update() {
  keep();
  show();
}

function onPress(button, action) {
  button.addEventListener("click", (event) => {
    action();
    // After a click or a touch, Enter should accept the item, and not press this button again.
    if (event.detail) button.blur();
    update();
  });
}

/** Return the key's Latin letter. On a keyboard in another script, go by the key's place. */
function letterOf(event) {
  const key = event.key.toLowerCase();
  const place = /^(?:Key|Digit)(.)$/.exec(event.code);
  return /^[a-z0-9]$/.test(key) || !place ? key : place[1].toLowerCase();
}

/** Return what a key does, if anything. */
function actionOf(event) {
  const letter = letterOf(event);
  if (letter === "g") return () => open(work.view === "guide" ? viewBeforeGuide : "guide");
  if (event.key === "Enter" && event.target instanceof HTMLButtonElement) return null;
  if (event.key === "Enter" && work.view === "start") return begin;
  if (!isAsking()) return null;
  const button = all("[data-key]").find((each) => each.dataset.key === letter);
  if (button) return () => choose(button.dataset.tag, event.shiftKey);
  // A key that is held down must not accept items unread.
  if (event.key === "Enter") return event.repeat ? null : accept;
  if (event.key === "Backspace") return () => move(-1);
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!step) return null;
  if (work.view === "words") return () => move(step);
  return () => moveCursor(data.direction === "rtl" ? -step : step);
}

function begin() {
  open(KINDS.find((kind) => data[kind].length));
}

document.addEventListener("keydown", (event) => {
  const action = event.ctrlKey || event.metaKey || event.altKey ? null : actionOf(event);
  if (!action) return;
  event.preventDefault();
  action();
  document.activeElement.blur();
  update();
});
for (const button of all("[data-view]")) onPress(button, () => open(button.dataset.view));
for (const button of all("[data-tag]")) onPress(button, () => choose(button.dataset.tag, true));
for (const button of all("[data-file]")) onPress(button, () => save(button.dataset.file));
onPress(element("begin"), begin);
onPress(element("leave-guide"), () => open(viewBeforeGuide));
onPress(element("back"), () => move(-1));
onPress(element("skip"), () => move(1));
onPress(element("accept"), accept);

restore();
update();
