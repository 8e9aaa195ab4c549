import type { Provider } from '@nestjs/common';
import { DuckDbVectorIndex } from './adapters/duckdb-vector-index.js';
import { HttpEmbedder } from './adapters/http-embedder.js';
import { PostgresNoteStore } from './adapters/postgres-note-store.js';
import { PostgresTextIndex } from './adapters/postgres-text-index.js';
import { PostgresVectorStore } from './adapters/postgres-vector-store.js';
import { RuleNotesCache } from './application/rule-notes-cache.js';
import { EmbeddingIndex } from './application/embedding-index.js';
import { Embedder, NoteStore, TextIndex, VectorIndex, VectorStore } from './application/ports.js';
import { Ranker } from './application/ranker.js';
import { ListNotesHandler, ReadNoteHandler } from './application/read-notes.js';
import { SearchHandler } from './application/search.js';
import { DeleteNoteHandler, SaveNoteHandler } from './application/write-notes.js';

/** The module that lists these must provide a `RuleSource`, and the storage of the evaluator's schema. */
export const guidanceProviders: Provider[] = [
  { provide: Embedder, useClass: HttpEmbedder },
  { provide: NoteStore, useClass: PostgresNoteStore },
  { provide: TextIndex, useClass: PostgresTextIndex },
  { provide: VectorIndex, useClass: DuckDbVectorIndex },
  { provide: VectorStore, useClass: PostgresVectorStore },
  RuleNotesCache,
  EmbeddingIndex,
  Ranker,
  DeleteNoteHandler,
  ListNotesHandler,
  ReadNoteHandler,
  SaveNoteHandler,
  SearchHandler,
];
