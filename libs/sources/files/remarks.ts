import { getOrCreate } from '#domain/collections';
import { counted } from './problems';

/** Messages about one file. One that is said of many rows appears once, with their count. */
export class Remarks {
  private readonly rowsByMessage = new Map<string, { first: number; count: number }>();

  constructor(private readonly file: string) {}

  add(message: string, row?: number): void {
    const rows = getOrCreate(this.rowsByMessage, message, () => ({ first: row ?? 0, count: 0 }));
    if (row !== undefined) rows.count++;
  }

  list(): string[] {
    return [...this.rowsByMessage].map(([message, { first, count }]) => {
      const rows = count === 1 ? `, row ${first}` : `, ${counted(count, 'row')} from row ${first}`;
      return `${this.file}${count === 0 ? '' : rows}: ${message}`;
    });
  }
}
