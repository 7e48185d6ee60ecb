/** The short suites that run emitted WGSL share one process, and so one Dawn and one Chromium. */
import { test } from 'uvu';
import { closeBoth } from './wgsl/compare.js';
import './wgsl/attributes.suite.js';
import './wgsl/kernel.suite.js';
import './wgsl/language.suite.js';
import './wgsl/stages.suite.js';
import './wgsl/uniforms.suite.js';

test.after(closeBoth);
test.run();
