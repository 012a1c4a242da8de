// A review page, part 4 of 5: showing it. The user's text is only ever set as text, never as HTML.
//
// A button says what it does in `data-do`, and to what in `data-to`. page_actions.js does the rest.

// Where this tab is: the part of the page, the item in each part, and any panel over that item.
let place = { view: "start", words: 0, sentences: 0, panel: "" };
// What holds only until the place changes.
const atArrival = () => ({ cursor: 0, isAdding: false, hasSeenEnd: false });
let visit = atArrival();
let isResting = false; // whether accepting must wait a moment, in case of a double tap
let shownLanguage; // that of the texts which stay the same from question to question
const versions = {}; // those that each item has had in this tab, for undoing

const all = (selector) => [...document.querySelectorAll(selector)];
const main = document.querySelector("main");
const isAsking = () => KINDS.includes(place.view) && !place.panel;
const currentItem = () => itemOf(place.view, place[place.view]);
const currentState = () => stateOf(place.view, place[place.view]);
const currentLemma = () => itemOf("words", place.words).lemma || data.words[place.words].lemma;

function earlierVersions() {
  const key = `${place.view} ${place[place.view]}`;
  return (versions[key] = versions[key] || []);
}

function make(name, className, text) {
  return Object.assign(document.createElement(name), { className, textContent: text });
}

function makeButton(className, text, action, subject) {
  const button = make("button", className, text);
  Object.assign(button.dataset, { do: action, to: subject });
  return button;
}

function inLanguage(node) {
  return Object.assign(node, { lang: data.lang, dir: data.direction });
}

/** A word with letters goes by its own script. A bracket must face the way of its sentence. */
function makeWord(text) {
  return make(/\p{L}/u.test(text) ? "bdi" : "span", "form", text);
}

function replaceContent(parent, children) {
  parent.textContent = "";
  parent.append(...children);
}

/** Return whether any of a word's box is in the part of the page that scrolls. */
function isInSight(token) {
  const [box, frame] = [token.getBoundingClientRect(), main.getBoundingClientRect()];
  return box.bottom > frame.top && box.top < frame.bottom;
}

function showLanguage() {
  shownLanguage = pageLanguage();
  Object.assign(document.documentElement, { lang: shownLanguage.code, dir: shownLanguage.direction });
  const language = subjectName();
  for (const node of all("[data-text]")) {
    // A screen reader must know where English stands in for a missing text.
    Object.assign(node, { textContent: say(node.dataset.text, { language }), lang: languageOf(node.dataset.text).code });
  }
  for (const node of all("[data-tip]")) node.title = say(node.dataset.tip);
  for (const node of all("[data-label]")) node.setAttribute("aria-label", say(node.dataset.label));
  for (const button of all("[data-tag]")) button.title = tagMeaning(button.dataset.tag).join("");
  for (const cell of all("[data-meaning]")) replaceContent(cell, tagMeaning(cell.dataset.meaning, (text) => make("i", "", text)));
  for (const button of all("#languages button")) button.setAttribute("aria-pressed", button.dataset.to === shownLanguage.name);
  const pieces = say("start.keys").split(/\[(.+?)\]/);
  replaceContent(element("keyboard"), pieces.map((piece, position) => (position % 2 ? make("kbd", "", piece) : piece)));
}

function showStart() {
  const offers = workElsewhere().map((other) => {
    const count = itemsOf(other).length;
    const name = decodeURIComponent(other.path.split("/").slice(-2).join("/"));
    const date = new Date(lastChange(other)).toLocaleString(pageLanguage().code, { dateStyle: "medium", timeStyle: "short" });
    const offer = make("p", "warning", "");
    offer.append(...piecesOf("start.other_work", { count, file: make("bdi", "", name), date }), " ");
    offer.append(makeButton("", say("start.adopt"), "adopt", other.key));
    return offer;
  });
  replaceContent(element("elsewhere"), offers);
}

function showWord() {
  const { word, examples } = data.words[place.words];
  const named = currentItem().tags.map((tag) => (tag === UNSURE ? tagName(tag) : `${tag} (${tagName(tag)})`));
  const tags = named.reduce((first, second) => say("word.either", { first, second }));
  inLanguage(element("word")).textContent = word;
  element("word-answer").textContent = say(currentState() === "done" ? "word.answer" : "word.guess", { tags });
  const paragraphs = examples.flatMap((example) => {
    const sentence = inLanguage(make("p", "example", example.before));
    sentence.append(make("mark", "", example.word), example.after);
    return [sentence, Object.assign(make("p", "translation", example.translation), { dir: "auto" })];
  });
  replaceContent(element("examples"), paragraphs);
  element("lemma").hidden = !currentLemma();
  replaceContent(element("lemma"), [...piecesOf("lemma.shown", { lemma: make("bdi", "", currentLemma()) }), " ✎"]);
}

function showCiting() {
  const word = make("bdi", "", data.words[place.words].word);
  replaceContent(element("lemma-question"), piecesOf("lemma.question", { word }));
  inLanguage(element("new-lemma"));
}

function showSentence() {
  const { pieces, tags } = currentItem();
  const guesses = guessedTags(place.sentences, pieces);
  visit.cursor = Math.min(visit.cursor, pieces.length - 1); // another tab may have joined two
  const tokens = pieces.flatMap((piece, position) => {
    const tag = tags[position];
    const isChanged = tag !== guesses[position] || tag === UNSURE;
    const token = makeButton(isChanged ? "token changed" : "token", "", "point", position);
    token.append(makeWord(wordOf(piece)), make("b", "", tag === UNSURE ? "?" : tag));
    token.tabIndex = -1; // the arrow keys move between words
    token.setAttribute("aria-current", position === visit.cursor);
    const ordered = make("span", "ordered", "");
    ordered.dataset.word = wordOf(piece);
    ordered.append(token);
    return [ordered, " "];
  });
  replaceContent(inLanguage(element("tokens")), tokens);
  element("translation").textContent = data.sentences[place.sentences].translation;
}

/** Return each place at which a word can be split: between letters, but not before an accent. */
function cutsIn(piece) {
  const starts = [...wordOf(piece).matchAll(/[^\p{M}\p{Cf} ]/gu)].map((letter) => letter.index);
  return starts.slice(1);
}

function showCuts() {
  const piece = currentItem().pieces[visit.cursor];
  const buttons = cutsIn(piece).map((cut) => {
    const button = makeButton("", "", "cut", cut);
    // A bar between the two parts takes their direction, which may not be the page's.
    button.append(make("bdi", "", `${wordOf(piece.slice(0, cut))} | ${wordOf(piece.slice(cut))}`));
    return button;
  });
  replaceContent(inLanguage(element("cuts")), buttons);
}

function showList() {
  const marks = { done: "✓", changed: "!", skipped: "→", open: "" };
  const buttons = data[place.view].map((asked, number) => {
    const state = stateOf(place.view, number);
    const button = makeButton(state, `${marks[state]} ${number + 1} `, "jump", `${place.view} ${number}`);
    if (asked.word) button.append(make("bdi", "", asked.word));
    return button;
  });
  replaceContent(element("items"), buttons);
}

function showTools() {
  const isWord = place.view === "words";
  const { pieces } = currentItem();
  const mark = currentState() === "done" ? "✓ " : "";
  element("place").textContent = `☰ ${mark}${say("progress", { number: place[place.view] + 1, total: data[place.view].length })}`;
  element("undo").disabled = currentState() !== "done" && !earlierVersions().length;
  element("add").hidden = !isWord;
  element("add").setAttribute("aria-pressed", visit.isAdding);
  element("split").hidden = element("join").hidden = isWord;
  element("split").disabled = isWord || !cutsIn(pieces[visit.cursor]).length;
  element("join").disabled = isWord || visit.cursor === pieces.length - 1;
}

function showPalette() {
  const { tags } = currentItem();
  const chosen = place.view === "words" ? tags : [tags[visit.cursor]];
  for (const button of all("[data-tag]")) {
    const isChosen = chosen.includes(button.dataset.tag);
    button.setAttribute("aria-pressed", isChosen);
    button.classList.toggle("removable", isChosen && chosen.length > 1 && !visit.isAdding);
  }
  let hint = tagMeaning(chosen[0]).join("");
  if (place.view === "sentences" && chosen[0] === UNSURE) hint = say("hint.choose");
  if (chosen.length > 1) hint = say("hint.remove");
  if (visit.isAdding) hint = say("hint.second");
  element("meaning").textContent = hint;
}

/** Nobody may accept a sentence before its last word has been on the screen. */
function showMoves() {
  const isDone = currentState() === "done";
  const end = place.view === "sentences" && all(".token").pop().getBoundingClientRect().bottom;
  visit.hasSeenEnd = visit.hasSeenEnd || isDone || end <= main.getBoundingClientRect().bottom + 1;
  element("more").hidden = visit.hasSeenEnd;
  element("accept").hidden = !visit.hasSeenEnd;
  element("accept").disabled = isResting;
  element("accept").textContent = say(isDone ? "next" : { words: "accept_word", sentences: "accept_sentence" }[place.view]);
}

function showSaving() {
  const [words, sentences] = KINDS.map((kind) => say(`save.${kind}`, { count: numbersIn(kind, "done").length }));
  element("accepted").textContent = say("save.accepted", { words, sentences });
  const reminders = [];
  const remind = (className, kind, numbers, key) => {
    if (!numbers.length) return;
    const reminder = make("p", className, `${say(key, { count: numbers.length })} `);
    reminder.append(makeButton("", say(numbers.length > 1 ? "save.go_to_first" : "save.go_to_it"), "jump", `${kind} ${numbers[0]}`));
    reminders.push(reminder);
  };
  remind("warning", "sentences", numbersIn("sentences", "changed"), "save.unaccepted");
  for (const kind of KINDS) remind("", kind, numbersIn(kind, "skipped"), `save.skipped_${kind}`);
  replaceContent(element("reminders"), reminders);
  for (const button of all("[data-file]")) {
    const kind = button.dataset.file;
    button.disabled = !files[kind]();
    button.nextElementSibling.textContent = button.disabled ? say("save.nothing") : data.files[kind];
  }
}

const SECTIONS = {
  start: showStart,
  words: showWord,
  sentences: showSentence,
  citing: showCiting,
  cutting: showCuts,
  list: showList,
  guide: () => {},
  save: showSaving,
};

function show() {
  const section = place.panel || place.view;
  if (shownLanguage !== pageLanguage()) showLanguage();
  // A phone has no room for these beside a question.
  element("languages").hidden = !["start", "guide"].includes(section);
  for (const name of Object.keys(SECTIONS)) element(name).hidden = name !== section;
  for (const button of all("[data-view]")) button.setAttribute("aria-current", button.dataset.view === place.view);
  for (const kind of KINDS) {
    element(`${kind}-done`).textContent = say("progress", { number: numbersIn(kind, "done").length, total: data[kind].length });
    element(`${kind}-done`).parentElement.hidden = !data[kind].length;
  }
  element("not-kept").hidden = isKept;
  element("tools").hidden = element("controls").hidden = !isAsking();
  SECTIONS[section]();
  if (isAsking()) for (const showPart of [showTools, showPalette, showMoves]) showPart();
}
