import type { Provider } from '@nestjs/common';
import { DuckDbVectorIndex } from './adapters/guidance/duckdb-vector-index.js';
import { HttpEmbedder } from './adapters/guidance/http-embedder.js';
import { PostgresNoteStore } from './adapters/guidance/postgres-note-store.js';
import { PostgresTextIndex } from './adapters/guidance/postgres-text-index.js';
import { PostgresVectorStore } from './adapters/guidance/postgres-vector-store.js';
import { Library } from './application/guidance/library.js';
import { Meanings } from './application/guidance/meanings.js';
import { Embedder, NoteStore, TextIndex, VectorIndex, VectorStore } from './application/guidance/ports.js';
import { Ranker } from './application/guidance/ranker.js';
import { ListNotesHandler, ReadNoteHandler } from './application/guidance/read-notes.js';
import { SearchHandler } from './application/guidance/search.js';
import { DeleteNoteHandler, SaveNoteHandler } from './application/guidance/write-notes.js';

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
