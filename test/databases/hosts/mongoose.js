import { randomUUID } from "node:crypto";
import { mongooseStore, mongooseWhere } from "fieldgate/mongoose";
import mongoose from "mongoose";
import { keepInMingo } from "./mingo.js";

const { Schema } = mongoose;

const PROJECT = { orgId: String, name: String, archivedAt: Date };

function thingSchema() {
  let lastId = 1000;
  const project = new Schema({ id: Number, ...PROJECT }, { _id: false });
  const schema = new Schema(
    {
      _id: Number,
      slug: { type: String, unique: true, sparse: true },
      title: String,
      ownerId: String,
      status: { type: String, lowercase: true },
      kind: { type: String, enum: ["note", "task", null], default: "note" },
      uid: String,
      level: { type: Number, set: (level) => level && Math.round(level) },
      ratio: { type: Number, default: 1.5 },
      flag: Boolean,
      at: Date,
      day: String,
      meta: Schema.Types.Mixed,
      tags: [String],
      deletedAt: Date,
      projectId: Number,
      parentId: Number,
      // What the other databases keep in tables of their own.
      team: project,
      parent: { ownerId: String, level: Number },
      members: [new Schema({ userId: String, role: String, project }, { _id: false })],
    },
    { minimize: false },
  );
  schema.virtual("project", { ref: "Project", localField: "projectId", foreignField: "_id", justOne: true });
  return schema.pre("validate", function () {
    this._id ??= lastId++;
  });
}

export function mongooseHost(database, server) {
  async function open(joined) {
    const address =
      joined ?? (server && Object.assign(new URL(server), { pathname: `fieldgate_${randomUUID()}` }).href);
    const connection = server
      ? await mongoose.createConnection(address).asPromise()
      : new mongoose.Mongoose({ autoIndex: false, autoCreate: false, bufferCommands: false }).connection;
    const define = async (name, schema) => {
      const Model = connection.model(name, schema);
      await (server && Model.init());
      return server ? Model : keepInMingo(Model);
    };
    const Project = await define("Project", new Schema({ _id: Number, ...PROJECT }));
    const Thing = await define("Thing", thingSchema());
    return {
      address,
      define,
      Thing,
      async close() {
        if (server && !joined) await connection.dropDatabase();
        await connection.close();
      },
      async fill({ projects = [], things = [], members = [] }) {
        const projectOf = ({ projectId }) => projectId && projects.find(({ id }) => id === projectId);
        const embedded = (thing) => ({
          team: projectOf(thing),
          parent:
            thing.parentId &&
            (({ ownerId, level }) => ({ ownerId, level }))(things.find(({ id }) => id === thing.parentId)),
          members: members
            .filter(({ thingId }) => thingId === thing.id)
            .map(({ userId, role, ...rest }) => ({ userId, role, project: projectOf(rest) })),
        });
        const documents = things.map((thing) => ({
          ...embedded(thing),
          ...thing,
          slug: thing.slug ?? undefined,
        }));
        for (const [Model, rows] of [
          [Project, projects],
          [Thing, documents],
        ]) {
          await Model.collection.deleteMany({});
          const stored = rows.map(({ id, ...row }) => ({ _id: id, ...row }));
          if (rows.length > 0) await Model.collection.insertMany(stored, { ignoreUndefined: true });
        }
      },
      rows: async () => (await Thing.find().sort({ _id: 1 }).lean()).map((row) => ({ id: row._id, ...row })),
      set: (_id, value) => Thing.collection.updateOne({ _id }, { $set: value }),
      records: () => Thing.find(),
      where: (interaction, options) => mongooseWhere(interaction, Thing, options),
      ids: async (filter) =>
        (await Thing.find(filter).setOptions({ sanitizeFilter: true, strictQuery: "throw" }).lean()).map(
          ({ _id }) => _id,
        ),
      native: {
        is: (key, value) => ({ [key]: value }),
        and: (...parts) => ({ $and: parts }),
        or: (...parts) => ({ $or: parts }),
        empty: [{}, { ownerId: undefined }, { $or: [] }, { $and: [{ $or: [{}] }] }],
      },
      store: ({ load, ...options } = {}) =>
        mongooseStore(Thing, { ...options, ...(load && { populate: load.mongoose }) }),
    };
  }
  return { name: `Mongoose on ${database}`, orm: "mongoose", isServer: !!server, open };
}
