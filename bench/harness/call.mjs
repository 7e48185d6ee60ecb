/** A child process: calls one export of a module, and sends its result to the parent. */
process.once('message', async ({ module, name, argument }) => {
  const value = await (await import(module))[name](argument);
  process.send({ value }, () => process.exit());
});
