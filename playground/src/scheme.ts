// Scheme for the editor: colouring and indentation, and the lists round a place.

import { StreamLanguage, type StringStream, syntaxTree } from "@codemirror/language";
import type { EditorState } from "@codemirror/state";

/** A list that is still open, with the columns of its bracket and of its first argument, if that is on the same line. */
type List = { column: number; items: number; head?: string; argument?: number; outer?: List };
type State = { list?: List; isInString: boolean; comments: number; isLineOf?: List };

export const NAME = /[^\s()[\]{}"';`,]+/;
const NUMBER = /^(#[xX][\da-fA-F]+|#[bBoOdDeEiI][\d.]+|[+-]?(\d+\/\d+|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?)|[+-](inf|nan)\.0)$/;
/** Forms whose body is indented by two, rather than under the first argument. */
const HAS_BODY = /^(define(-.*)?|with-.*|let(rec)?\*?(-values|-syntax)?|lambda|λ|when|unless|filled|repeat|do|dotimes|case(-lambda)?|begin|guard|parameterize|receive|local|syntax-rules|for\*?(\/.*)?|while)$/;
const IS_SPECIAL = /^(if|cond|else|and|or|set!|quote|one-of|require|import)$/;

function insideString(stream: StringStream, state: State): string {
  stream.match(/^(\\.?|[^"\\])*/);
  state.isInString = !stream.eat('"');
  return "string";
}

function insideComment(stream: StringStream, state: State): string {
  while (!stream.eol() && (state.comments > 0 || stream.pos === stream.start)) {
    if (stream.match("#|")) state.comments++;
    else if (stream.match("|#")) state.comments--;
    else stream.next();
  }
  return "comment";
}

/** Lists are never changed in place, since the editor keeps earlier states. */
function count(stream: StringStream, state: State, name?: string) {
  const { list } = state;
  if (!list) return;
  const argument = list.items === 1 && state.isLineOf === list ? stream.column() : list.argument;
  const isOnItsLine = state.isLineOf === list;
  state.list = { ...list, items: list.items + 1, head: list.items === 0 ? name : list.head, argument };
  if (isOnItsLine) state.isLineOf = state.list;
}

function token(stream: StringStream, state: State): string | null {
  if (stream.sol()) state.isLineOf = undefined;
  if (state.isInString) return insideString(stream, state);
  if (state.comments > 0 || stream.match("#|", false)) return insideComment(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.match(/^;.*/)) return "comment";
  if (stream.match(/^[)\]}]/)) {
    state.list = state.list?.outer;
    return "bracket";
  }
  if (stream.match(/^['`,@]*(#|#u8)?[([{]/)) {
    count(stream, state);
    state.isLineOf = state.list = { column: stream.column() + stream.current().length - 1, items: 0, outer: state.list };
    return "bracket";
  }
  if (stream.eat('"')) {
    count(stream, state);
    return insideString(stream, state);
  }
  const isQuoted = stream.match(/^['`,@]+/);
  if (!(stream.match(/^#\\.\w*/) || stream.match(new RegExp(`^${NAME.source}`)) || isQuoted)) stream.next();
  const [word, isHead] = [stream.current(), state.list?.items === 0];
  const kind = NUMBER.test(word) ? "number" : word.startsWith("#:") ? "propertyName" : /^['#]/.test(word) ? "atom" : undefined;
  count(stream, state, kind ? undefined : word);
  if (kind || !isHead) return kind ?? "variableName";
  return HAS_BODY.test(word) || IS_SPECIAL.test(word) ? "keyword" : "variableName.function";
}

export const scheme = StreamLanguage.define<State>({
  name: "scheme",
  // Brackets are matched by their tokens, so those that touch must stay apart.
  mergeTokens: false,
  startState: () => ({ isInString: false, comments: 0 }),
  copyState: (state) => ({ ...state }),
  token,
  indent({ list, isInString, comments }) {
    if (isInString || comments > 0) return null;
    if (!list) return 0;
    if (list.head === undefined) return list.column + 1;
    return HAS_BODY.test(list.head) ? list.column + 2 : (list.argument ?? list.column + 2);
  },
  languageData: {
    commentTokens: { line: ";" },
    closeBrackets: { brackets: ["(", "[", "{", '"'] },
    wordChars: "-?!*<>=/+",
  },
});

/** Whether a place is in a string or a comment. */
export function isInProse(state: EditorState, at: number): boolean {
  return /string|comment/.test(syntaxTree(state).resolveInner(at, -1).name);
}

/** The names at the heads of the lists round a place, from the innermost. */
export function headsRound(state: EditorState, at: number): string[] {
  const open: string[] = [];
  syntaxTree(state).iterate({
    from: Math.max(0, at - 20_000),
    to: at,
    enter({ name, to }) {
      if (name !== "bracket" || to > at) return;
      if (")]}".includes(state.sliceDoc(to - 1, to))) open.shift();
      else open.unshift(state.sliceDoc(to, to + 60).split(/[\s()[\]]/)[0]);
    },
  });
  return open;
}
