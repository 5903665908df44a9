/** Numbers a few values from 0, so that a list of numbers can stand for a list of them. */
export class Palette<Value> {
  private readonly numbers = new Map<Value, number>();
  private readonly values: Value[] = [];

  numberOf(value: Value): number {
    let number = this.numbers.get(value);
    if (number === undefined) this.numbers.set(value, (number = this.values.push(value) - 1));
    return number;
  }

  at(number: number): Value {
    return this.values[number] as Value;
  }
}
