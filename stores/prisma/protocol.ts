// Values in the form that a client sends to its engine. `Prisma.DbNull` and its like belong to a generated client,
// which cannot be imported here. The client passes on what `toJSON` gives.

function tagged($type: "Enum" | "Json", value: string): object {
  return Object.freeze({ toJSON: () => ({ $type, value }) });
}

export const DB_NULL = tagged("Enum", "DbNull");
export const JSON_NULL = tagged("Enum", "JsonNull");
export const ANY_NULL = tagged("Enum", "AnyNull");

/** As plain text, "DbNull" would be stored as no value. */
export function jsonText(text: string): object {
  return tagged("Json", JSON.stringify(text));
}
