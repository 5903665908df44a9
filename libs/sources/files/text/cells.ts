const INVISIBLE = /[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/g;
const WIDE_OR_UNBREAKABLE = /[\u00a0\u2007\u202f\uff01-\uff5e]/g;
const NOT_ASCII = /[^ -~]/;
const END_OF_FILE_MARK = '\x1a';
const NULL_LIKE =
  /^(null|\(null\)|<null>|\\n|#?n\/a|<?na>?|nan|nat|none|nil|undefined|\(blank\)|[-–—]{1,3})$/i;
const LONGEST_NULL_LIKE = 9;
const FORMULA_ERROR = /^#(REF!|VALUE!|DIV\/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|#{2,})$/;
const [SPACE, QUOTE, APOSTROPHE, DIGIT_ZERO, TILDE] = [32, 34, 39, 48, 126];

/** A cell without the padding and wrapping that spreadsheets and hands add. */
export function cleanCell(cell: string): string {
  if (isPlain(cell)) return cell;
  if (cell === END_OF_FILE_MARK) return '';
  const text = NOT_ASCII.test(cell) ? plainForm(cell).trim() : cell.trim();
  // ="007" keeps a spreadsheet from dropping the zeros, and '=x from running a formula.
  return text.replace(/^=?"([^"]*)"$/, '$1').replace(/^'(?=[=+\-@])/, '');
}

/** True for nearly every cell, and much cheaper to find than what the others need. */
function isPlain(cell: string): boolean {
  const last = cell.length - 1;
  for (let at = 0; at <= last; at++) {
    const code = cell.charCodeAt(at);
    if (code > APOSTROPHE && code <= TILDE) continue;
    const isAtEdge = at === 0 || at === last;
    if (code < SPACE || code > TILDE) return false;
    if (isAtEdge && (code === SPACE || code === QUOTE || code === APOSTROPHE)) return false;
  }
  return true;
}

/** Text that looks the same must be the same, or one customer would become two. */
function plainForm(text: string): string {
  return text
    .replace(INVISIBLE, '')
    .replace(WIDE_OR_UNBREAKABLE, (character) => character.normalize('NFKC'))
    .normalize();
}

export function isNullLike(text: string): boolean {
  if (text.length > LONGEST_NULL_LIKE || text.length === 0) return false;
  const first = text.charCodeAt(0);
  const isDigit = first >= DIGIT_ZERO && first < DIGIT_ZERO + 10;
  return !isDigit && NULL_LIKE.test(text);
}

/** What a spreadsheet shows where a formula failed, or a column is too narrow. */
export function isFormulaError(text: string): boolean {
  return text[0] === '#' && FORMULA_ERROR.test(text);
}
