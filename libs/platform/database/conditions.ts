/** Collects a query's parameters, so that no value is ever spliced into its text. */
export class Parameters {
  readonly values: unknown[] = [];

  /** Returns the placeholder. */
  add(value: unknown): string {
    return `$${this.values.push(value)}`;
  }
}

/** The conditions that apply, joined by AND. */
export function allOf(conditions: readonly (string | false | undefined)[]): string {
  return conditions.filter(Boolean).join(' AND ') || 'true';
}
