/** Transform feedback objects, and the outputs that a program keeps. */
import {
  call,
  lifeCycle,
  nullable,
  object,
  sequence,
  text,
  uint,
  type Calls,
} from '../binding/idl.js';
import { GL } from '../constants.js';
import { currentProgram } from '../drawing/draw.js';
import { FeedbackObject } from '../drawing/feedback-object.js';
import { feedbackLayout } from '../drawing/feedback.js';
import { checkEnum, invalidOperation, invalidValue } from '../errors.js';
import type { ProgramObject } from '../programs/objects.js';
import type { State } from '../state.js';
import { activeInfo, itemAt, program } from './programs.js';

function begin(gl: State, mode: number): void {
  const { feedback } = gl;
  checkEnum('the mode', mode, [GL.POINTS, GL.LINES, GL.TRIANGLES]);
  if (feedback.active) invalidOperation('transform feedback is active already');
  const buffers = feedbackLayout(currentProgram(gl)).map(
    (_, index) => feedback.ranges[index]?.buffer,
  );
  if (buffers.length === 0)
    invalidOperation('the program keeps no outputs; call transformFeedbackVaryings');
  if (buffers.includes(undefined)) invalidOperation(`the program needs ${buffers.length} buffers`);
  if (new Set(buffers).size < buffers.length)
    invalidOperation('one buffer is bound for two outputs');
  const used = gl.program as ProgramObject;
  used.feedbackUsers++;
  used.retain();
  Object.assign(feedback, { active: { mode, program: used }, isPaused: false, vertices: 0 });
}

function end({ feedback }: State): void {
  const { program: used } = feedback.active ?? invalidOperation('transform feedback is not active');
  used.feedbackUsers--;
  used.drop();
  Object.assign(feedback, { active: undefined, isPaused: false });
}

export const webgl2: Calls = {
  ...lifeCycle('TransformFeedback', FeedbackObject, (gl, deleted) => {
    if (deleted.active) invalidOperation('the transform feedback is active; end it first');
    if (gl.feedback === deleted) gl.feedback = gl.defaultFeedback;
  }),
  bindTransformFeedback: call([uint, nullable(object(FeedbackObject))], (gl, target, feedback) => {
    checkEnum('target', target, [GL.TRANSFORM_FEEDBACK]);
    if (gl.feedback.isCapturing)
      invalidOperation('transform feedback is active; pause or end it first');
    gl.feedback = feedback ?? gl.defaultFeedback;
    gl.feedback.wasBound = true;
  }),
  beginTransformFeedback: call([uint], begin),
  endTransformFeedback: call([], end),
  pauseTransformFeedback: call([], ({ feedback }) => {
    if (!feedback.isCapturing) invalidOperation('transform feedback is not active, or is paused');
    feedback.isPaused = true;
  }),
  resumeTransformFeedback: call([], ({ feedback, program: current }) => {
    if (!feedback.isPaused) invalidOperation('transform feedback is not paused');
    if (feedback.active?.program !== current) invalidOperation('it began with another program');
    feedback.isPaused = false;
  }),
  transformFeedbackVaryings: call([program, sequence(text), uint], (gl, target, names, mode) => {
    checkEnum('the mode', mode, [GL.INTERLEAVED_ATTRIBS, GL.SEPARATE_ATTRIBS]);
    const most = gl.limits.MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS;
    if (mode === GL.SEPARATE_ATTRIBS && names.length > most)
      invalidValue(`there may be ${most} separate outputs, got ${names.length}`);
    target.feedback = { names, mode };
  }),
  getTransformFeedbackVarying: call([program, uint], (_, target, index) => {
    const { name, type, size } = itemAt(target.linked?.captured, index);
    return activeInfo(name, type, size);
  }),
};
