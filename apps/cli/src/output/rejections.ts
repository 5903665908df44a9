import { closeSync, openSync, statSync, writeFileSync } from 'node:fs';
import {
  counted,
  describeRejection,
  type FileSet,
  type RejectedRowsCsv,
  type Rejection,
} from '#sources/files';
import { tell } from './reading-log';

const MAX_LISTED = 20;

/** Counts all rejected rows, lists the first few, and writes them all to a file if one is named. */
export class Rejections {
  count = 0;
  private readonly first: Rejection[] = [];
  private output: { path: string; descriptor: number; csv: RejectedRowsCsv } | undefined;

  /** The file is written even if no row is rejected, so that it never shows an earlier run's. */
  saveTo(path: string | undefined, files: FileSet, inputs: readonly string[]): void {
    if (path === undefined) return;
    if (inputs.some((input) => isSameFile(input, path))) {
      throw new Error(`--rejected ${path} is one of the files to read; name another`);
    }
    try {
      this.output = { path, descriptor: openSync(path, 'w'), csv: files.rejectedRowsCsv() };
      writeFileSync(this.output.descriptor, this.output.csv.header());
    } catch (cause) {
      throw new Error(`--rejected ${path} cannot be written: ${(cause as Error).message}`, { cause });
    }
  }

  add(rejections: readonly Rejection[]): void {
    if (rejections.length === 0) return;
    this.count += rejections.length;
    this.first.push(...rejections.slice(0, MAX_LISTED - this.first.length));
    if (this.output) writeFileSync(this.output.descriptor, this.output.csv.lines(rejections));
  }

  /** Call once, at the end. */
  finish(): void {
    if (this.output) closeSync(this.output.descriptor);
    if (this.count === 0) return;
    tell(this.first.map(describeRejection), 'Rejected: ');
    const listed = this.count > this.first.length ? `; the first ${this.first.length} are listed` : '';
    const saved = this.output
      ? `They are saved in ${this.output.path}`
      : 'To save them, pass --rejected FILE';
    tell([`${counted(this.count, 'row')} rejected${listed}. ${saved}`]);
  }
}

function isSameFile(one: string, other: string): boolean {
  const [a, b] = [one, other].map((path) => statSync(path, { throwIfNoEntry: false }));
  return a !== undefined && b !== undefined && a.isFile() && a.dev === b.dev && a.ino === b.ino;
}
