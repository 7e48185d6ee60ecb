/** The suites that run emitted GLSL share one process, since starting the drivers takes seconds. */
import { test } from 'uvu';
import { closeDrivers } from './glsl/drivers.js';
import './glsl/builtins.suite.js';
import './glsl/interface.suite.js';
import './glsl/language.suite.js';
import './modules/shipped.suite.js';
import './derived/instanced.suite.js';
import './derived/texels.suite.js';

test.after(closeDrivers);
test.run();
