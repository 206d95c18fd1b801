// As much of the sqlite3 package as Sequelize uses, over libSQL, which needs no compiler to install.
import Libsql from "libsql";

const withoutDollars = (named = {}) =>
  Object.fromEntries(Object.entries(named).map(([name, value]) => [name.slice(1), value]));

export class Database {
  #database = new Libsql(":memory:");

  constructor(_storage, _mode, opened) {
    queueMicrotask(() => opened(null));
  }

  serialize(work) {
    work();
  }

  run(sql, values, done) {
    const { changes, lastInsertRowid } = this.#database.prepare(sql).run(withoutDollars(values));
    done?.call({ changes, lastID: lastInsertRowid }, null);
  }

  all(sql, ...rest) {
    const done = rest.pop();
    done(null, this.#database.prepare(sql).all(withoutDollars(rest[0])));
  }

  close(closed) {
    this.#database.close();
    closed();
  }
}
