// A review page, part 1 of 5: keeping the speaker's work.
//
// `work` holds all that the speaker has done. It is put in the browser's storage at each change,
// and also into each saved copy of the page, which formats/review/saved_page.py reads. Its layout
// is version 2:
//
//   words, sentences   by the item's number: {tags, done, time}. A word's `tags` are those that it
//                      may have, and a sentence has one for each word. Only `done` items are used.
//                      A sentence also has `pieces`: its words, each with any space that follows.
//                      A word has a `lemma` if that was corrected, which counts even if not `done`.
//                      An item that is neither done nor changed has been skipped.
//   saves              an id for each copy that this work was opened from or saved as, in order
//   place              where the speaker last was
//   language           the name of the page's language, if the speaker has chosen one
//
// Some browsers give all local files one storage. So work is stored under the file's own path, and
// two copies never share any. Two tabs of one file do.
"use strict";

const UNSURE = "_"; // as CoNLL-U writes a missing tag
const KINDS = ["words", "sentences"];

const element = (id) => document.getElementById(id);
const untouchedPage = document.documentElement.cloneNode(true);
const data = JSON.parse(element("data").textContent);
const emptyWork = () => ({ words: {}, sentences: {}, saves: [] });
const workInFile = Object.assign(emptyWork(), JSON.parse(element("work").textContent));
const copyId = workInFile.saves[workInFile.saves.length - 1] || ""; // "" for the page as it was sent
const keyStart = `spacy_xpos review v2 ${data.id} `;

const work = emptyWork();
const storageKey = findStorageKey();
let isKept = true; // whether the browser's storage works

/** Return the work that this browser has on any copy of this page. */
function storedCopies() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(keyStart));
    return keys.map((key) => Object.assign(JSON.parse(localStorage.getItem(key)), { key }));
  } catch (error) {
    return []; // `keep` finds out if there is no storage
  }
}

/** Return whether stored work was begun from this file's content, or was once saved as it. */
function continuesThisCopy(stored) {
  return stored.copyId === copyId || stored.saves.includes(copyId);
}

function findStorageKey() {
  // The speaker may have saved a copy over this very file, and have gone on working.
  const earlier = storedCopies().find((each) => each.path === location.pathname && continuesThisCopy(each));
  return earlier ? earlier.key : `${keyStart}${copyId} ${location.pathname}`;
}

/** Return the items of other work that are newer than ours, each as [kind, number, item]. */
function newerItems(other) {
  return KINDS.flatMap((kind) =>
    Object.entries(other[kind])
      .filter(([number, item]) => !work[kind][number] || work[kind][number].time < item.time)
      .map(([number, item]) => [kind, number, item]),
  );
}

const itemsOf = (other) => KINDS.flatMap((kind) => Object.values(other[kind]));
const lastChange = (other) => Math.max(...itemsOf(other).map((item) => item.time));

function merge(other) {
  for (const [kind, number, item] of newerItems(other)) work[kind][number] = item;
  work.saves = [...new Set([...work.saves, ...other.saves])];
  work.place = other.place || work.place;
  work.language = other.language || work.language;
}

/** Take in whatever another tab has done. */
function catchUp() {
  const stored = storedCopies().find((each) => each.key === storageKey);
  if (stored) merge(stored);
}

function keep() {
  try {
    localStorage.setItem(storageKey, JSON.stringify({ ...work, copyId, path: location.pathname }));
  } catch (error) {
    isKept = false;
  }
}

/**
 * Return work on this page under other paths, which the speaker is asked about. It may be another
 * speaker's, or their own if the file has moved, as it does in some phones each time it is opened.
 */
function workElsewhere() {
  const hasBegun = KINDS.some((kind) => JSON.stringify(work[kind]) !== JSON.stringify(workInFile[kind]));
  const others = hasBegun ? [] : storedCopies().filter((each) => each.key !== storageKey);
  const offered = others.filter((each) => continuesThisCopy(each) && newerItems(each).length);
  return offered.sort((first, second) => lastChange(second) - lastChange(first));
}

// One item

/** Return an item as the computer guessed it. */
function guessed(kind, number) {
  const asked = data[kind][number];
  if (kind === "words") return { tags: asked.guess };
  return { tags: asked.tags, pieces: asked.words.map((word, n) => (asked.spaces[n] ? `${word} ` : word)) };
}

const itemOf = (kind, number) => work[kind][number] || guessed(kind, number);
const wordOf = (piece) => piece.replace(/ $/, "");

/** Return "done", "changed" if it is corrected but not accepted, "skipped", or "open". */
function stateOf(kind, number) {
  const [item, guess] = [itemOf(kind, number), guessed(kind, number)];
  const content = ({ tags, pieces }) => JSON.stringify([tags, pieces]);
  if (item.done) return "done";
  if (content(item) !== content(guess)) return "changed";
  return item.time ? "skipped" : "open";
}

const numbersIn = (kind, state) => [...data[kind].keys()].filter((number) => stateOf(kind, number) === state);

function record(kind, number, changes) {
  const before = itemOf(kind, number);
  // Another device's clock may be ahead, and this change must still count as the newer one.
  const time = Math.max(Date.now(), (before.time || 0) + 1);
  work[kind][number] = { done: false, ...before, ...changes, time };
}

/** Return the computer's tag for each of these pieces, or UNSURE for one that is cut anew. */
function guessedTags(number, pieces) {
  const spans = (each) => {
    let end = 0;
    return each.map((piece) => `${end} ${(end += piece.length)}`);
  };
  const guess = guessed("sentences", number);
  const asked = spans(guess.pieces);
  return spans(pieces).map((span) => guess.tags[asked.indexOf(span)] || UNSURE);
}

merge(workInFile);
catchUp();
