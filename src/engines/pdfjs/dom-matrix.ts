// pdf.js needs a `DOMMatrix` as it loads, and for the glyphs of bitmap fonts. Node has none.

class ScaleAndShift {
  a = 1;
  b = 0;
  c = 0;
  d = 1;
  e = 0;
  f = 0;

  scaleSelf(x: number, y: number): this {
    this.a *= x;
    this.d *= y;
    return this;
  }

  translateSelf(x: number, y: number): this {
    this.e += this.a * x;
    this.f += this.d * y;
    return this;
  }
}

export function provideDomMatrix(): void {
  if (!('DOMMatrix' in globalThis)) Object.assign(globalThis, { DOMMatrix: ScaleAndShift });
}
