/** Work with the same key runs one piece at a time, in the order in which it came. */
export class Lines {
  private readonly lastInLine = new Map<string, Promise<unknown>>();

  join<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const result = (this.lastInLine.get(key) ?? Promise.resolve()).then(work);
    const settled = result
      .catch(() => undefined)
      .then(() => {
        if (this.lastInLine.get(key) === settled) this.lastInLine.delete(key);
      });
    this.lastInLine.set(key, settled);
    return result;
  }
}
