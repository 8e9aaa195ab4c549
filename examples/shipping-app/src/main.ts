import { createApp } from './app.js';

const { DATABASE_URL, BYLAW_TOKEN, PORT = '3000' } = process.env;
if (!DATABASE_URL || !BYLAW_TOKEN) {
  console.error('Set DATABASE_URL and BYLAW_TOKEN: see examples/shipping-app/README.md.');
  process.exit(2);
}

const app = await createApp(DATABASE_URL);
await app.listen(PORT, '127.0.0.1');
console.log(`Shipping is ready at ${await app.getUrl()}`);
