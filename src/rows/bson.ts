// The values of MongoDB's driver. They are known by their tag, since an app may load several copies of bson.

interface Tagged {
  readonly _bsontype?: unknown;
}

interface Binary extends Tagged {
  readonly buffer: Uint8Array;
  readonly position: number;
  readonly sub_type: number;
}

const UUID_SUBTYPE = 4;

export function isBsonValue(value: object): boolean {
  return !!(value as Tagged)._bsontype;
}

/** These two give no primitive from `toJSON`, but their digits from `toString`. */
export function isBsonNumber(value: object): boolean {
  const tag = (value as Tagged)._bsontype;
  return tag === "Decimal128" || tag === "Long";
}

/** The bytes of a `Binary`. A UUID is one too, but has a text of its own. */
export function bytesInBinary(value: object): Uint8Array | undefined {
  const binary = value as Binary;
  const isBytes = binary._bsontype === "Binary" && binary.sub_type !== UUID_SUBTYPE;
  return isBytes && ArrayBuffer.isView(binary.buffer)
    ? binary.buffer.subarray(0, binary.position)
    : undefined;
}
