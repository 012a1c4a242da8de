// A review page, part 5 of 5: what touch, the mouse and the keyboard do.

const DOUBLE_TAP_MILLISECONDS = 500;
const DOUBLE_TAP_PIXELS = 30;

let viewBeforeGuide = "start";
let lastTap = { time: -Infinity };
let restTimer;

// Moving about. Each place is an entry in the browser's history, so its Back button stays here.

function arrive(newPlace) {
  const isSameItem = ["view", ...KINDS].every((key) => newPlace[key] === place[key]);
  if (!isSameItem) visit = atArrival();
  if (newPlace.view === "guide" && place.view !== "guide") viewBeforeGuide = place.view;
  place = newPlace;
  if (place.panel === "citing") element("new-lemma").value = currentLemma();
  main.scrollTop = 0;
}

function go(changes, how = "pushState") {
  arrive({ ...place, panel: "", ...changes });
  try {
    history[how](place, "");
  } catch (error) {
    // Browsers limit how often a page may do this, and nothing else depends on it.
  }
}

/** Go to the next item or the previous one. Words lead on to sentences, and those to saving. */
function move(step) {
  const number = place[place.view] + step;
  const views = ["start", ...KINDS.filter((kind) => data[kind].length), "save"];
  if (step > 0 && currentState() === "open") record(place.view, place[place.view], {});
  if (number >= 0 && number < data[place.view].length) go({ [place.view]: number });
  else go({ view: views[views.indexOf(place.view) + step] });
}

function point(position) {
  visit.cursor = Math.min(Math.max(position, 0), currentItem().tags.length - 1);
}

// Changing the item that is shown

function change(changes) {
  earlierVersions().push({ done: false, lemma: undefined, ...currentItem() });
  record(place.view, place[place.view], changes);
}

/** Take back the last change. Of one that was made before this tab opened, only accepting is known. */
function undo() {
  const unaccepted = { done: false, ...(place.view === "words" && guessed("words", place.words)) };
  record(place.view, place[place.view], earlierVersions().pop() || unaccepted);
}

/** Make this the word's only tag. With `adds`, it is a further one, or goes if it was there. */
function choose(tag, adds) {
  const { tags } = currentItem();
  visit.isAdding = false;
  if (place.view === "sentences") {
    if (!isInSight(all(".token")[visit.cursor])) return; // `act` scrolls to it, and then it can be changed
    change({ tags: tags.map((each, position) => (position === visit.cursor ? tag : each)) });
    return;
  }
  const others = adds && tag !== UNSURE ? tags.filter((each) => each !== tag && each !== UNSURE) : [];
  change({ tags: others.length && tags.includes(tag) ? others : [...others, tag], done: true });
}

/** A tag takes the place of the lit one. Of several that are lit, each has a cross that removes it. */
function touchTag(tag) {
  const isLit = place.view === "words" && currentItem().tags.includes(tag);
  if (isLit && visit.isAdding) visit.isAdding = false;
  else choose(tag, isLit || visit.isAdding);
}

/** Put new pieces in the place of some, from the chosen one on. The speaker then tags them. */
function recut(count, newPieces) {
  const replaced = (list, items) => [...list.slice(0, visit.cursor), ...items, ...list.slice(visit.cursor + count)];
  const pieces = replaced(currentItem().pieces, newPieces);
  const guesses = guessedTags(place.sentences, pieces).slice(visit.cursor, visit.cursor + newPieces.length);
  change({ pieces, tags: replaced(currentItem().tags, guesses) });
}

const ACTIONS = {
  begin: () => go({ view: KINDS.find((kind) => data[kind].length) }),
  view: (view) => go({ view }),
  language(name) {
    work.language = name;
  },
  leaveGuide: () => go({ view: viewBeforeGuide }),
  panel: (panel) => go({ panel }),
  closePanel: () => go({}, "replaceState"),
  jump(subject) {
    const [view, number] = subject.split(" ");
    go({ view, [view]: Number(number) });
  },
  move: (step) => move(Number(step)),
  point: (position) => point(Number(position)),
  more() {
    main.scrollTop += 0.7 * main.clientHeight;
  },
  accept() {
    if (currentState() !== "done") change({ done: true });
    move(1);
  },
  undo,
  tag: touchTag,
  add() {
    visit.isAdding = !visit.isAdding;
  },
  cut(cut) {
    const piece = currentItem().pieces[visit.cursor];
    recut(1, [piece.slice(0, Number(cut)), piece.slice(Number(cut))]);
    ACTIONS.closePanel();
  },
  cite() {
    change({ lemma: element("new-lemma").value.trim() || undefined });
    ACTIONS.closePanel();
  },
  join: () => recut(2, [currentItem().pieces.slice(visit.cursor, visit.cursor + 2).join("")]),
  adopt(key) {
    // If this is a mistake, a build must not take the other speaker's file for an earlier save.
    const other = storedCopies().find((each) => each.key === key);
    merge({ ...other, saves: [], language: work.language || other.language });
    go(work.place);
  },
  save,
};

/** Do something, unless another tab has just changed the item, which must be seen first. */
function act(action, followsCursor = true) {
  const itemNow = () => KINDS.includes(place.view) && JSON.stringify(currentItem());
  const shown = itemNow();
  catchUp();
  if (itemNow() === shown) action();
  work.place = { ...place, panel: "" };
  keep();
  show();
  if (place.view === "sentences" && isAsking() && followsCursor) {
    all(".token")[visit.cursor].scrollIntoView({ block: "nearest" });
  }
}

// Touch and mouse

/** The second tap of a double tap would meet whatever the first has put under the finger. */
function isDoubleTap(event, button) {
  const tap = { time: event.timeStamp, x: event.clientX, y: event.clientY, button };
  const isQuick = tap.time - lastTap.time < DOUBLE_TAP_MILLISECONDS;
  const isNear = Math.hypot(tap.x - lastTap.x, tap.y - lastTap.y) < DOUBLE_TAP_PIXELS;
  const isLeafing = button === lastTap.button && button.dataset.do === "move";
  if (isQuick && isNear && !isLeafing) return true;
  lastTap = tap;
  return false;
}

function restAccepting() {
  isResting = true;
  clearTimeout(restTimer);
  restTimer = setTimeout(() => {
    isResting = false;
    if (isAsking()) showMoves();
  }, DOUBLE_TAP_MILLISECONDS + 100);
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  const isByPointer = event.detail > 0;
  if (!button || (isByPointer && isDoubleTap(event, button))) return;
  // After a click or a touch, Enter should accept the item, and not press this button again.
  if (isByPointer) button.blur();
  if (isByPointer && ["accept", "more"].includes(button.dataset.do)) restAccepting();
  const { do: action, to, tag, view, file } = button.dataset;
  act(() => ACTIONS[action](to || tag || view || file), action !== "more");
  if (to === "citing") element("new-lemma").focus();
});

// Keyboard

/** Return the key's Latin letter. On a keyboard in another script, go by the key's place. */
function letterOf(event) {
  const key = event.key.toLowerCase();
  const keyPlace = /^(?:Key|Digit)(.)$/.exec(event.code);
  return /^[a-z0-9]$/.test(key) || !keyPlace ? key : keyPlace[1].toLowerCase();
}

/** Return what a key does, if anything. */
function actionOf(event) {
  if (event.target === element("new-lemma")) {
    // Enter may only be ending a letter that an input method composes.
    return event.isComposing ? null : { Enter: ACTIONS.cite, Escape: ACTIONS.closePanel }[event.key];
  }
  const letter = letterOf(event);
  if (letter === "g") return place.view === "guide" ? ACTIONS.leaveGuide : () => go({ view: "guide" });
  if (event.key === "Enter" && event.target instanceof HTMLButtonElement) return null;
  if (event.key === "Enter" && place.view === "start") return ACTIONS.begin;
  if (event.key === "Escape" && place.panel) return ACTIONS.closePanel;
  if (!isAsking()) return null;
  const button = all("[data-key]").find((each) => each.dataset.key === letter && !each.hidden && !each.disabled);
  if (button && button.dataset.tag) return () => choose(button.dataset.tag, event.shiftKey || visit.isAdding);
  if (button) return () => ACTIONS[button.dataset.do](button.dataset.to);
  // A key that is held down must not accept items unread.
  if (event.key === "Enter") return event.repeat ? null : ACTIONS[visit.hasSeenEnd ? "accept" : "more"];
  if (event.key === "Backspace") return () => move(-1);
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!step) return null;
  if (place.view === "words") return () => move(step);
  return () => point(visit.cursor + (data.direction === "rtl" ? -step : step));
}

document.addEventListener("keydown", (event) => {
  const action = event.ctrlKey || event.metaKey || event.altKey ? null : actionOf(event);
  if (!action) return;
  event.preventDefault();
  document.activeElement.blur();
  act(action, action !== ACTIONS.more);
  if (place.panel) element(place.panel).querySelector(".choices button").focus();
});

// The browser

function showOtherTabsWork() {
  const shown = () => JSON.stringify([work.words, work.sentences, work.language]);
  const before = shown();
  catchUp();
  if (shown() !== before) show();
}

for (const name of ["storage", "focus", "pageshow"]) window.addEventListener(name, showOtherTabsWork);
document.addEventListener("visibilitychange", showOtherTabsWork);
window.addEventListener("resize", () => isAsking() && showMoves());
main.addEventListener("scroll", () => isAsking() && showMoves());
window.addEventListener("popstate", (event) => act(() => event.state && arrive(event.state)));

if (history.state) {
  arrive({ ...history.state, panel: "" }); // the tab was reloaded
} else {
  go({}, "replaceState");
  if (work.place && work.place.view !== "start" && !workElsewhere().length) go(work.place);
}
act(() => {});
