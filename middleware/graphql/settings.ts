import type { GraphQLResolveInfo } from "graphql";
import {
  type ActorInput,
  adopt,
  after,
  checked,
  checkOptionNames,
  type Context,
  type Definition,
  type Eventually,
  FieldReader,
  type Fields,
  isObject,
  limitsOf,
  type Messages,
  type Report,
} from "../../src/adapter/index.js";
import type { InteractionOptions } from "../../src/index.js";
import { delegatedMistake, isMarked } from "./delegation.js";
import { badResult, refusedInput, unlessError } from "./errors.js";
import { oncePerOperation } from "./operation.js";
import { respondentAbove } from "./respondent.js";
import type { GraphqlGuardOptions } from "./types.js";

/** The options of `graphqlGuard`, checked. */
export interface Settings extends Pick<GraphqlGuardOptions, "unauthorized" | "stored"> {
  readonly limits: ReturnType<typeof limitsOf>;
  /** Who asks for a field: the operation's actor, unless a resolver above has called `respondAs`. */
  readonly actorIn: (context: unknown, info: GraphQLResolveInfo) => Eventually<ActorInput>;
  readonly messagesIn: (context: unknown) => Messages | undefined;
}

function checkOptions(options: GraphqlGuardOptions, report: Report): void {
  const { actor, unauthorized, messages, limits = {}, stored } = options;
  checkOptionNames(options, ["actor", "unauthorized", "messages", "limits", "stored"], report);
  if (typeof actor !== "function")
    report("actor is not a function", "Give it one, such as (context) => context.user");
  if (![undefined, "strip", "reject"].includes(unauthorized))
    report("unauthorized is not valid", 'Make it "strip" or "reject"');
  if (messages !== undefined && typeof messages !== "function")
    report("messages is not a function", "Make it (issue, context) => text");
  if (!isObject(limits)) report("limits is not valid", "Make it an object, such as { items: 1000 }");
  if (![undefined, "check", "heal"].includes(stored))
    report("stored is not valid", 'Make it "check" or "heal"');
}

export function settingsOf(options: GraphqlGuardOptions): Settings {
  const { actor, unauthorized, messages, stored } = options;
  const limits = checked((reportAt) => {
    const report = reportAt("graphqlGuard()");
    checkOptions(options, report);
    return limitsOf(isObject(options.limits) ? options.limits : {}, report);
  });
  const askActor = oncePerOperation((context) => {
    const answer = { actor: after(adopt<ActorInput>(actor(context)), unlessError) };
    // Once it has arrived, later fields need not wait a turn for it.
    void after(answer.actor, (found: ActorInput) => void (answer.actor = found));
    return answer;
  });
  return {
    unauthorized,
    stored,
    limits,
    actorIn: (context, info) => (respondentAbove(info) ?? askActor(context, info)).actor,
    messagesIn: (context) => messages && ((issue) => messages(issue, context)),
  };
}

type Asker = Pick<InteractionOptions, "actor" | "scope"> & { readonly context: unknown };

/** The options of an interaction. `stored` is for responses, so only a read has it. */
export function optionsFor(
  settings: Settings,
  { actor, scope, context }: Asker,
  isRead: boolean,
): InteractionOptions {
  const { unauthorized, limits, stored, messagesIn } = settings;
  const messages = messagesIn(context);
  return {
    actor,
    scope,
    context: context as Context,
    unauthorized,
    limits,
    messages,
    stored: isRead ? stored : undefined,
  };
}

const READ_HOST = {
  badValue: badResult,
  limitReached: refusedInput,
  checkLinked(where: string, record: Fields): void {
    if (isMarked(unlessError(record))) throw delegatedMistake(where);
  },
};

/** Starts a read whose scope is one of `definition`'s. */
export function fieldReaderFor(settings: Settings, definition: Definition, asker: Asker): FieldReader {
  return new FieldReader(definition, optionsFor(settings, asker, true), READ_HOST);
}
