import type { Provider } from '@nestjs/common';
import { DuckDbVectorIndex } from './guidance/adapters/duckdb-vector-index.js';
import { HttpEmbedder } from './guidance/adapters/http-embedder.js';
import { PostgresNoteStore } from './guidance/adapters/postgres-note-store.js';
import { PostgresTextIndex } from './guidance/adapters/postgres-text-index.js';
import { PostgresVectorStore } from './guidance/adapters/postgres-vector-store.js';
import { Library } from './guidance/application/library.js';
import { Meanings } from './guidance/application/meanings.js';
import { Embedder, NoteStore, TextIndex, VectorIndex, VectorStore } from './guidance/application/ports.js';
import { Ranker } from './guidance/application/ranker.js';
import { ListNotesHandler, ReadNoteHandler } from './guidance/application/read-notes.js';
import { SearchHandler } from './guidance/application/search.js';
import { DeleteNoteHandler, SaveNoteHandler } from './guidance/application/write-notes.js';

export const guidanceProviders: Provider[] = [
  { provide: Embedder, useClass: HttpEmbedder },
  { provide: NoteStore, useClass: PostgresNoteStore },
  { provide: TextIndex, useClass: PostgresTextIndex },
  { provide: VectorIndex, useClass: DuckDbVectorIndex },
  { provide: VectorStore, useClass: PostgresVectorStore },
  Library,
  Meanings,
  Ranker,
  DeleteNoteHandler,
  ListNotesHandler,
  ReadNoteHandler,
  SaveNoteHandler,
  SearchHandler,
];
