import { parseMoney } from '../format/numbers';

/** A submitted form's fields, by name. */
export class FormValues {
  constructor(
    private readonly data = new FormData(),
    private readonly attemptId?: string,
  ) {}

  /** With these headers, submitting again after a lost answer moves no money twice. */
  idempotency(): Record<string, string> {
    return this.attemptId ? { 'idempotency-key': this.attemptId } : {};
  }

  /** As typed, spaces and all. */
  exact(name: string): string {
    const value = this.data.get(name);
    return typeof value === 'string' ? value : '';
  }

  text(name: string): string {
    return this.exact(name).trim();
  }

  /** An empty field leaves things as they are. */
  optional(name: string): string | undefined {
    return this.text(name) || undefined;
  }

  /** An empty field clears what was stored. */
  orNull(name: string): string | null {
    return this.text(name) || null;
  }

  /** The value of a select whose options are all of this type. */
  choice<Choice extends string>(name: string): Choice {
    return this.exact(name) as Choice;
  }

  choices<Choice extends string>(name: string): Choice[] {
    return this.data.getAll(name) as Choice[];
  }

  /** Words apart by commas or spaces. */
  words(name: string): string[] {
    return this.text(name)
      .split(/[\s,]+/)
      .filter(Boolean);
  }

  flag(name: string): boolean {
    return this.data.has(name);
  }

  number(name: string): number | undefined {
    return this.text(name) ? Number(this.text(name)) : undefined;
  }

  money(name: string, currency: string): number {
    return parseMoney(this.text(name), currency);
  }

  optionalMoney(name: string, currency: string): number | undefined {
    return this.text(name) ? this.money(name, currency) : undefined;
  }

  /** A local date and time, as an instant. */
  instant(name: string): string | undefined {
    return this.text(name) ? new Date(this.text(name)).toISOString() : undefined;
  }

  file(name: string): File | null {
    const value = this.data.get(name);
    return value instanceof File && value.name ? value : null;
  }
}
