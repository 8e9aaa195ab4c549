import { Transport } from './transport.js';

export class BylawClient extends Transport {}
