import type { ActorInput } from "../../../src/adapter/index.js";
import type { JsonSchema } from "../../../src/inspect/index.js";

/** The options of `toOpenApi`. */
export interface OpenApiOptions {
  /** OpenAPI's Info Object. */
  readonly info: { readonly title: string; readonly version: string; readonly [key: string]: unknown };
  /** Whom the document is for. Null or undefined for a stranger. */
  readonly actor: ActorInput;
  /** Guards by method and path, such as `"GET /users/:id"`, and resources by the path that they are mounted at. */
  readonly routes: Readonly<Record<string, (...parameters: never[]) => unknown>>;
  /** For each key of `routes` whose handler calls `respondAs`, such an actor. The caller sees that one's fields. */
  readonly respondAs?: Readonly<Record<string, ActorInput>> | undefined;
}

/** How one property of a multipart body is sent. */
export type Encoding = { contentType: string } | { style: "deepObject"; explode: true };

export type Content = Record<string, { schema: JsonSchema; encoding?: Record<string, Encoding> }>;

export interface OpenApiParameter {
  name: string;
  in: "path" | "query";
  description?: string;
  required?: boolean;
  style?: "form" | "deepObject";
  explode?: boolean;
  schema: JsonSchema;
}

export interface OpenApiResponse {
  description: string;
  headers?: Record<string, { description: string; schema: JsonSchema }>;
  content?: Content;
}

export interface OpenApiOperation {
  operationId: string;
  tags: string[];
  parameters?: OpenApiParameter[];
  requestBody?: { required: boolean; content: Content };
  responses: Record<string, OpenApiResponse>;
  [key: string]: unknown;
}

/** An OpenAPI 3.1 document, as plain data that is yours to add to. */
export interface OpenApiDocument {
  openapi: string;
  info: OpenApiOptions["info"];
  /** By path, then by method in lower case. */
  paths: Record<string, Record<string, OpenApiOperation>>;
  components: { schemas: Record<string, JsonSchema>; [key: string]: unknown };
  [key: string]: unknown;
}
