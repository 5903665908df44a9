import { type Plan, quoted } from '#domain/records';
import type { Batch } from './batch';
import { isSameName } from './columns/layout';
import type { HeldLines } from './earlier/held-lines';
import { describeMapping, mappingOf } from './describe-mapping';
import type { Mapping } from './mapping';
import { openTables } from './open-tables';
import type { ReadOptions } from './options';
import { FileError, namingFile } from './problems';
import { readRecords } from './read-records';
import type { SurveyedTable } from './records/row';
import { RejectedRowsCsv } from './rejected-rows';
import { Spool } from './spool';
import { surveyTable } from './survey';
import type { Table } from './table';
import { type ByteSource, type NamedPath, openLocalFile } from './text/local-file';
import { holdsLines, refuseIncompleteSet } from './vendors/vendor-files';

/** Files that are read together. Opening checks each from end to end, so a refusal comes before any record. */
export class FileSet {
  private readonly sources: ByteSource[] = [];
  private readonly spool = new Spool();
  private readonly tables: SurveyedTable[] = [];
  private surveying: Table | undefined;

  private constructor(private readonly options: ReadOptions) {}

  /** Throws a FileError for files that cannot be read without a guess. The caller closes the set. */
  static async open(
    files: readonly (string | NamedPath | ByteSource)[],
    options: ReadOptions = {},
  ): Promise<FileSet> {
    const set = new FileSet(options);
    try {
      for (const file of files) await set.add(typeof file === 'string' ? { path: file, name: file } : file);
      refuseIncompleteSet(set.tables);
      set.refuseUnusedMappings();
      return set;
    } catch (error) {
      if (error instanceof FileError)
        error.mappings = [...set.mappingDetails(), ...(set.surveying ? [mappingOf(set.surveying, 0)] : [])];
      await set.close();
      throw error;
    }
  }

  get rowCount(): number {
    return this.tables.reduce((sum, { survey }) => sum + survey.rowCount, 0);
  }

  /** False if there are only customers and plans. */
  get hasLines(): boolean {
    return this.tables.some(holdsLines);
  }

  /**
   * Call once, and store the batches in order. `existingPlans` are those that lines may name without a file
   * describing them. With `held`, rows are matched to the data source's lines where their ids cannot do that.
   */
  read(existingPlans: Iterable<Plan> = [], held?: HeldLines): AsyncIterable<Batch> {
    return readRecords(this.tables, this.options, existingPlans, held);
  }

  /** What each file was taken for, and the column of each field. */
  mappingDetails(): Mapping[] {
    return this.tables.map((table) => mappingOf(table, table.survey.rowCount));
  }

  /** The same, as lines for people. */
  mappings(): string[] {
    return this.mappingDetails().flatMap(describeMapping);
  }

  /** What was decided. Complete once the records have been read. */
  notes(): string[] {
    return this.tables.flatMap(({ notes }) => notes.list());
  }

  /** What was assumed, and could make a figure wrong. Complete once the records have been read. */
  warnings(): string[] {
    return this.tables.flatMap(({ warnings }) => warnings.list());
  }

  /** Turns the rejections of this set's batches into a CSV file. */
  rejectedRowsCsv(): RejectedRowsCsv {
    return new RejectedRowsCsv(this.tables);
  }

  async close(): Promise<void> {
    await Promise.all([this.spool, ...this.sources].map((source) => source.close()));
  }

  private async add(file: NamedPath | ByteSource): Promise<void> {
    const source = 'read' in file ? file : await namingFile(file.name, () => openLocalFile(file));
    this.sources.push(source);
    for (const table of await namingFile(source.name, () => openTables(source, this.options, this.spool))) {
      this.surveying = table;
      const survey = await namingFile(table.name, () => surveyTable(table, this.options, this.rowCount));
      this.surveying = undefined;
      if (survey.rowCount === 0) table.warnings.add('there are no rows below the header');
      this.tables.push({ ...table, survey });
    }
  }

  private refuseUnusedMappings(): void {
    for (const [field, wanted] of this.options.columns ?? []) {
      const isRead = this.tables.some(({ layout }) =>
        Object.values(layout.columns).some(({ name }) => isSameName(name, wanted)),
      );
      if (wanted === '' || isRead) continue;
      throw new FileError(
        `--map ${field}: no file has a column ${quoted(wanted)} that can be read as ${field}`,
      );
    }
  }
}
