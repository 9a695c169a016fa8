// Exact numbers, with the arithmetic of the protocol. An integer is a `bigint`.

/** Digits are unlimited, but `1e999999999` would fill the memory from a short line. */
const MAX_EXPONENT = 10_000;
const TAG = 'gassert.Real';

/** An exact fraction, in lowest terms. */
export class Real {
  readonly numerator: bigint;
  readonly denominator: bigint;

  private constructor(numerator: bigint, denominator: bigint) {
    this.numerator = numerator;
    this.denominator = denominator;
    Object.freeze(this);
  }

  /** A denominator of zero gives zero, as in the protocol. */
  static of(numerator: bigint, denominator = 1n): Real {
    if (denominator === 0n) {
      return new Real(0n, 1n);
    }
    let [divisor, rest] = [abs(numerator), abs(denominator)];
    while (rest !== 0n) {
      [divisor, rest] = [rest, divisor % rest];
    }
    const signed = denominator < 0n ? -divisor : divisor;
    return new Real(numerator / signed, denominator / signed);
  }

  /** Reads `'9.75'`, `'1e-3'` or `'1/3'`, and throws a `RangeError` for anything else. */
  static parse(text: string): Real {
    const [, top, bottom] = /^([-+]?\d+)\/([-+]?\d+)$/.exec(text) ?? [];
    if (top !== undefined && bottom !== undefined && BigInt(bottom) !== 0n) {
      return Real.of(BigInt(top), BigInt(bottom));
    }
    const [, whole, fraction = '', exponent = '0'] =
      /^(-?\d+)(?:\.(\d+))?(?:e([-+]?\d+))?$/i.exec(text) ?? [];
    if (whole === undefined || Math.abs(Number(exponent)) > MAX_EXPONENT) {
      throw new RangeError(`${text} is no number, or its exponent is too large`);
    }
    const [digits, shift] = [BigInt(whole + fraction), BigInt(Number(exponent) - fraction.length)];
    return shift < 0n ? Real.of(digits, 10n ** -shift) : Real.of(digits * 10n ** shift);
  }

  /** Each generated package has this class, and takes the values of the others. */
  static [Symbol.hasInstance](value: unknown): value is Real {
    return Object.prototype.toString.call(value) === `[object ${TAG}]`;
  }

  get [Symbol.toStringTag](): string {
    return TAG;
  }

  plus(other: Real): Real {
    const sum = this.numerator * other.denominator + other.numerator * this.denominator;
    return Real.of(sum, this.denominator * other.denominator);
  }

  minus(other: Real): Real {
    return this.plus(other.negated());
  }

  times(other: Real): Real {
    return Real.of(this.numerator * other.numerator, this.denominator * other.denominator);
  }

  dividedBy(other: Real): Real {
    return Real.of(this.numerator * other.denominator, this.denominator * other.numerator);
  }

  negated(): Real {
    return new Real(-this.numerator, this.denominator);
  }

  abs(): Real {
    return new Real(abs(this.numerator), this.denominator);
  }

  /** Negative if this is less than the other, zero if they are equal, and else positive. */
  compare(other: Real): number {
    return Math.sign(Number(this.minus(other).numerator));
  }

  min(other: Real): Real {
    return this.compare(other) <= 0 ? this : other;
  }

  max(other: Real): Real {
    return this.compare(other) >= 0 ? this : other;
  }

  /** The decimal digits, unless they never end. */
  toDecimal(): string | undefined {
    // A denominator of twos and fives has no more of either than it has bits.
    const places = this.denominator.toString(2).length;
    const scaled = abs(this.numerator) * 10n ** BigInt(places);
    if (scaled % this.denominator !== 0n) {
      return undefined;
    }
    const digits = (scaled / this.denominator).toString().padStart(places + 1, '0');
    const whole = (this.numerator < 0n ? '-' : '') + digits.slice(0, -places);
    const fraction = digits.slice(-places).replace(/(?<!0)0+$/, '');
    return fraction === '' ? whole : `${whole}.${fraction}`;
  }

  toString(): string {
    return this.toDecimal() ?? `${this.numerator}/${this.denominator}`;
  }
}

export function abs(a: bigint): bigint {
  return a < 0n ? -a : a;
}

export function min(a: bigint, b: bigint): bigint {
  return a <= b ? a : b;
}

export function max(a: bigint, b: bigint): bigint {
  return a >= b ? a : b;
}

/** The Euclidean remainder, which is never negative. `mod(a, 0n)` is `a`. */
export function mod(a: bigint, b: bigint): bigint {
  return b === 0n ? a : ((a % b) + abs(b)) % b;
}

/** The Euclidean quotient. `div(a, 0n)` is `0n`. */
export function div(a: bigint, b: bigint): bigint {
  return b === 0n ? 0n : (a - mod(a, b)) / b;
}

/** The length of a list, or of a string in Unicode scalar values. */
export function len(value: string | readonly unknown[]): bigint {
  return BigInt(Array.from<unknown>(value).length);
}
