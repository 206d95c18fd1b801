export { graphqlGuard } from "./guard.js";
export { toTypeDefs } from "./type-defs/type-defs.js";
export type {
  Admitted,
  FieldRule,
  GraphqlGuard,
  GraphqlGuardOptions,
  Resolver,
  ResolverOptions,
  SchemaOptions,
} from "./types.js";
