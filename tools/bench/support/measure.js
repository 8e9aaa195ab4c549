// The process of one area: see ../run.js.
const { measure } = await import(`../${process.argv[2]}.js`);
process.send(await measure(), () => process.exit(0));
