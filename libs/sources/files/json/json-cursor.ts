import { FILE_LIMITS, inMebibytes } from '../limits';
import { FileError } from '../problems';

/** A step that may have to wait. It yields to ask for more text, and is sent null when there is none. */
export type Reading<Result> = Generator<void, Result, string | null>;

const [QUOTE, COMMA, COLON, BACKSLASH] = [34, 44, 58, 92];
const [OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = [91, 93, 123, 125];

/** Finds where values start and end in JSON that arrives in pieces, and leaves their parsing to JSON.parse. */
export class JsonCursor {
  private text = '';
  private at = 0;
  private linesDropped = 0;
  private hasEnded = false;

  /** The next character that is not white space, which stays unread. Empty at the end. */
  *peek(): Reading<string> {
    do {
      while (this.at < this.text.length && this.text.charCodeAt(this.at) <= 32) this.at++;
    } while (this.at === this.text.length && (yield* this.more()));
    return this.text[this.at] ?? '';
  }

  /** Reads the next character if it is this one. */
  *skip(character: string): Reading<boolean> {
    const isNext = (yield* this.peek()) === character;
    if (isNext) this.at++;
    return isNext;
  }

  *expect(character: string): Reading<void> {
    if (yield* this.skip(character)) return;
    const found = this.text[this.at];
    this.fail(found ? `expected ${character} and found ${found}` : 'the file ends too early');
  }

  /** The text of the next value. */
  *value(): Reading<string> {
    yield* this.peek();
    let end: number;
    for (;;) {
      end = this.valueEnd();
      if ((end < 0 ? this.text.length : end) - this.at > FILE_LIMITS.bytesPerRow) {
        this.fail(
          `a record is over the limit of ${inMebibytes(FILE_LIMITS.bytesPerRow)}, or is never closed`,
        );
      }
      if (end >= 0) break;
      if (!(yield* this.more())) this.fail('the file ends too early');
    }
    if (end === this.at) this.fail(`expected a value and found ${this.text[end]}`);
    const value = this.text.slice(this.at, end);
    this.at = end;
    return value;
  }

  fail(reason: string): never {
    throw new FileError(`not valid JSON in line ${this.linesDropped + this.linesRead() + 1}: ${reason}`);
  }

  private *more(): Reading<boolean> {
    const piece = this.hasEnded ? null : yield;
    this.hasEnded = piece === null;
    if (piece === null) return false;
    this.linesDropped += this.linesRead();
    this.text = this.text.slice(this.at) + piece;
    this.at = 0;
    return true;
  }

  private linesRead(): number {
    let count = 0;
    for (let at = this.text.indexOf('\n'); at >= 0 && at < this.at; at = this.text.indexOf('\n', at + 1))
      count++;
    return count;
  }

  /** -1 if the value goes on in the next piece. */
  private valueEnd(): number {
    const { text } = this;
    let depth = 0;
    for (let at = this.at; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) {
        for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++) {
          if (text.charCodeAt(at) === BACKSLASH) at++;
        }
        if (depth === 0 && at < text.length) return at + 1;
      } else if (code === OPEN_BRACE || code === OPEN_BRACKET) {
        depth++;
      } else if (code === CLOSE_BRACE || code === CLOSE_BRACKET) {
        if (--depth <= 0) return depth === 0 ? at + 1 : at;
      } else if (depth === 0 && (code === COMMA || code === COLON || code <= 32)) {
        return at;
      }
    }
    return -1;
  }
}
