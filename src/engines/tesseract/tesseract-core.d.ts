// What Garner uses of the WebAssembly build of Tesseract and Leptonica, which has no types of its own.
declare module 'tesseract.js-core/tesseract-core-simd-lstm.js' {
  export interface Pix {
    get_w(): number;
    get_h(): number;
    /** Bits a pixel. */
    get_d(): number;
    /** Samples a pixel. */
    get_spp(): number;
    /** 32-bit words a line. */
    get_wpl(): number;
    get_data(): number;
    get_colormap(): { get_array(): number };
  }

  export interface TessBaseAPI {
    Init(folder: string, language: string, engineMode: number): number;
    SetVariable(name: string, value: string): boolean;
    SetPageSegMode(mode: number): void;
    SetImage(pixels: number, width: number, height: number, depth: number, stride: number): void;
    Recognize(monitor: null): number;
    GetTSVText(page: number): string;
  }

  export interface Core {
    TessBaseAPI: new () => TessBaseAPI;
    Pix: new () => Pix;
    wrapPointer(pointer: number, type: new () => Pix): Pix;
    getPointer(wrapper: object): number;
    FS_createDataFile(folder: string, name: string, bytes: Uint8Array, canRead: true): void;
    FS_unlink(path: string): void;
    _malloc(size: number): number;
    _free(pointer: number): void;
    _pixReadMem(bytes: number, length: number): number;
    _pixReadHeaderMem(bytes: number, length: number, ...results: number[]): number;
    _pixDestroy(pointerToPointer: number): void;
  }

  export default function createCore(settings: {
    instantiateWasm(imports: WebAssembly.Imports, done: (made: WebAssembly.Instance) => void): void;
    stdout(): void;
    stderr(): void;
  }): Promise<Core>;
}
