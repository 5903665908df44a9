/** An exact ratio. The denominator is positive; the pair need not be in lowest terms. */
export class Fraction {
  static readonly ZERO = new Fraction(0n, 1n);
  static readonly ONE = new Fraction(1n, 1n);

  private constructor(
    private readonly numerator: bigint,
    private readonly denominator: bigint,
  ) {}

  /** Both arguments must be whole numbers. */
  static of(numerator: number, denominator = 1): Fraction {
    if (denominator <= 0) throw new RangeError(`A denominator must be positive, not ${denominator}`);
    return new Fraction(BigInt(numerator), BigInt(denominator));
  }

  /** A plain decimal such as 1.0842. */
  static parse(decimal: string): Fraction {
    const [whole = '', fraction = ''] = decimal.split('.');
    return new Fraction(BigInt(whole + fraction), 10n ** BigInt(fraction.length));
  }

  plus(other: Fraction): Fraction {
    if (this.numerator === 0n) return other;
    // The least common denominator keeps a long sum from growing with every term.
    const shared = greatestCommonDivisor(this.denominator, other.denominator);
    const ownFactor = other.denominator / shared;
    return new Fraction(
      this.numerator * ownFactor + other.numerator * (this.denominator / shared),
      this.denominator * ownFactor,
    );
  }

  minus(other: Fraction): Fraction {
    return this.plus(other.negated());
  }

  times(other: Fraction): Fraction {
    return new Fraction(this.numerator * other.numerator, this.denominator * other.denominator);
  }

  negated(): Fraction {
    return new Fraction(-this.numerator, this.denominator);
  }

  /** Null for zero. */
  reciprocal(): Fraction | null {
    if (this.numerator === 0n) return null;
    const sign = this.numerator < 0n ? -1n : 1n;
    return new Fraction(sign * this.denominator, sign * this.numerator);
  }

  exceeds(other: Fraction): boolean {
    return this.numerator * other.denominator > other.numerator * this.denominator;
  }

  equals(other: Fraction): boolean {
    return this.numerator * other.denominator === other.numerator * this.denominator;
  }

  get isPositive(): boolean {
    return this.numerator > 0n;
  }

  /** The nearest multiple of 1 / `parts`. */
  toNearest(parts: number): Fraction {
    return new Fraction(nearest(this.numerator * BigInt(parts), this.denominator), BigInt(parts));
  }

  /** Not exact. */
  toNumber(): number {
    return Number(this.numerator) / Number(this.denominator);
  }

  /** The nearest whole number; a half goes away from zero. */
  round(): number {
    return Number(this.denominator === 1n ? this.numerator : nearest(this.numerator, this.denominator));
  }
}

function nearest(numerator: bigint, denominator: bigint): bigint {
  return (2n * numerator + (numerator < 0n ? -denominator : denominator)) / (2n * denominator);
}

function greatestCommonDivisor(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a;
}
