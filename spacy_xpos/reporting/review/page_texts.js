// A review page, part 3 of 5: its texts, in the language that the speaker has chosen.
//
// formats/review/page_language_file.py describes them. They may come from anyone's file, so they
// are only ever set as text, never as HTML. An element names its own text in `data-text`, its tip
// in `data-tip`, and its label for screen readers in `data-label`.

const { languages, english, first, subject } = JSON.parse(element("texts").textContent);

const pageLanguage = () => languages.find((each) => each.name === work.language) || languages[first];
/** Return the language that has a text: the page's, or else English. */
const languageOf = (key) => (key in pageLanguage().texts ? pageLanguage() : english);

function template(key, count) {
  const { code, texts } = languageOf(key);
  if (count === undefined) return texts[key];
  // Without "en", a language that the browser does not know would get the device's rules.
  const form = new Intl.PluralRules([code, "en"]).select(count);
  // Brazilians say "0 palavras", although Unicode's rules give 0 the form of 1.
  return (count === 0 && texts[`${key}.zero`]) || texts[`${key}.${form}`] || texts[key];
}

/** Return a text as a list of pieces, among which are its placeholders' values, even elements. */
function piecesOf(key, values) {
  const pieces = template(key, values.count).split(/\{(\w+)\}/);
  return pieces.map((piece, position) => (position % 2 ? values[piece] : piece));
}

const say = (key, values = {}) => piecesOf(key, values).join("");
const tagName = (tag) => say(tag === UNSURE ? "unsure" : `${tag}.name`);

/** Return a tag's meaning and its examples, as pieces. `wrap` may put those in an element. */
function tagMeaning(tag, wrap = (examples) => examples) {
  if (tag === UNSURE) return [say("unsure.tip")];
  const [meaning, examples] = [say(`${tag}.meaning`), template(`${tag}.examples`)];
  return examples ? piecesOf("guide.entry", { meaning, examples: wrap(examples) }) : [meaning];
}

/** Return the name of the language that is being tagged. We have it only in English, so ask the browser. */
function subjectName() {
  const { code } = pageLanguage();
  if (code === english.code) return subject;
  // An old browser has no names at all, and any would give the device's for a language that it lacks.
  const hasNames = Intl.DisplayNames && Intl.DisplayNames.supportedLocalesOf(code).length;
  let name;
  try {
    name = hasNames && new Intl.DisplayNames(code, { type: "language", fallback: "none" }).of(data.lang);
  } catch (error) {
    // Browsers refuse some codes that a job may have.
  }
  return name ? `${name} (${data.lang})` : data.lang;
}
