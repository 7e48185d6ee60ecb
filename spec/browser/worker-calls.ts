import * as contexts from './contexts-page.js';
import * as images from './images-page.js';

addEventListener('message', async ({ data: { name, args } }) => {
  postMessage(await { ...contexts, ...images }[name](...args).catch(String));
});
