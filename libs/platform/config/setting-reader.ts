export type Environment = Record<string, string | undefined>;

/** Null for text that it does not accept. */
type Parser<T> = (text: string) => T | null;

/** The returned function gives null for a variable that is unset or blank. */
export function settingReader(env: Environment) {
  return <T>(name: string, expected: string, parse: Parser<T>): T | null => {
    const text = env[name]?.trim();
    if (!text) return null;
    const value = parse(text);
    // The value itself stays out of the message: some of these are secrets.
    if (value === null) throw new Error(`${name} must be ${expected}`);
    return value;
  };
}

export function matching(pattern: RegExp): Parser<string> {
  return (text) => (pattern.test(text) ? text : null);
}

export function oneOf<T extends string>(values: readonly T[]): Parser<T> {
  return (text) => values.find((value) => value === text.toLowerCase()) ?? null;
}

export function wholeNumber(minimum: number, maximum: number): Parser<number> {
  return (text) =>
    /^\d+$/.test(text) && Number(text) >= minimum && Number(text) <= maximum ? Number(text) : null;
}

/** Separated by commas. */
export function listOf<T>(parse: Parser<T>): Parser<T[]> {
  return (text) => {
    const values = text.split(',').flatMap((part) => (part.trim() ? [parse(part.trim())] : []));
    return values.includes(null) ? null : (values as T[]);
  };
}
