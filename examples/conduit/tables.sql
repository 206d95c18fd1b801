-- The tables with their constraints. tables.ts tells Drizzle the columns and the relations.
pragma journal_mode = wal;

create table if not exists users (
  id text primary key,
  email text not null unique collate nocase,
  username text not null unique,
  passwordHash text not null,
  bio text,
  image text
);

create table if not exists articles (
  id integer primary key autoincrement,
  authorId text not null references users (id),
  createdAt integer not null,
  updatedAt integer not null,
  slug text not null unique,
  title text not null,
  description text not null,
  body text not null,
  tagList text not null
);

create table if not exists comments (
  id integer primary key autoincrement,
  authorId text not null references users (id),
  createdAt integer not null,
  updatedAt integer not null,
  articleId integer not null references articles (id) on delete cascade,
  body text not null
);

create table if not exists follows (
  authorId text not null references users (id),
  userId text not null references users (id),
  primary key (authorId, userId)
);

create table if not exists favorites (
  articleId integer not null references articles (id) on delete cascade,
  userId text not null references users (id),
  primary key (articleId, userId)
);
