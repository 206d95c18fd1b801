// Bytes as text. A lenient decoder would replace the letters that it cannot read, and tell no one.

export interface Charset {
  /** Gives the text of some bytes, with any byte-order mark, or undefined if they are not text in it. */
  readonly decode: (bytes: Uint8Array) => string | undefined;
  /** Each character takes two bytes or more, an `&` too. */
  readonly isWide?: boolean;
  /** Whether a whole body that names an older charset is UTF-8 after all. */
  readonly isUtf8Instead?: (body: Uint8Array) => boolean;
}

/** Older charsets have no letter for some bytes, and decoders give a C1 control or U+F8F5 for those. */
const NO_LETTER = /[\x80-\x9f\uf8f5]/;
const MULTI_BYTE = /^(?:gbk|gb18030|big5|euc-jp|euc-kr|shift_jis)$/;

function decode(encoding: string, bytes: Uint8Array): string | undefined {
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  try {
    // As a stream, since Node 20 otherwise reads Windows-1252 as ISO-8859-1, which has no euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

function encodingOf(charset: string): string | undefined {
  try {
    return new TextDecoder(charset).encoding;
  } catch {
    return undefined;
  }
}

/** Nearly any bytes pass for an older charset, but a whole body in one hardly ever passes for UTF-8. */
function olderCharset(encoding: string): Charset {
  // One Chinese or Japanese letter can pass for two bytes of UTF-8, so there it takes a longer sequence.
  const least = MULTI_BYTE.test(encoding) ? 0xe0 : 0x80;
  return {
    decode(bytes) {
      const text = decode(encoding, bytes);
      return text === undefined || NO_LETTER.test(text) ? undefined : text;
    },
    isUtf8Instead: (body) => body.some((byte) => byte >= least) && decode("utf-8", body) !== undefined,
  };
}

/** Undefined for a charset that is not known. */
export function charsetNamed(name: string): Charset | undefined {
  // Decoders take these two for Windows-1252 and UTF-16LE.
  if (/^(?:us-)?ascii$/i.test(name))
    return { decode: (bytes) => (bytes.every((byte) => byte < 0x80) ? decode("utf-8", bytes) : undefined) };
  if (/^utf-16$/i.test(name))
    return {
      decode: (bytes) => decode(bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-16le", bytes),
      isWide: true,
    };

  const encoding = encodingOf(name);
  if (!encoding) return undefined;
  if (!encoding.startsWith("utf-")) return olderCharset(encoding);
  return { decode: (bytes) => decode(encoding, bytes), isWide: encoding !== "utf-8" };
}
