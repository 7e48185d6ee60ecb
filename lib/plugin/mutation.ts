/** Tells whether an object in a constant may have changed by the time that a shader is made of it. */
import type { NodePath } from '@babel/traverse';
import { libraryExportOf } from './library.js';
import { isWrapper } from './scripts.js';

/** The methods of texts, numbers and arrays that can be worked out at build time. None changes its object. */
export const PURE_METHODS = ['toFixed', 'toString', 'trim', 'trimStart', 'trimEnd', 'join'];

const READERS = ['shader', 'shaderModule', 'effect', 'bufferTransform', 'textureTransform'];

function isWritten(path: NodePath): boolean {
  const { parentPath, key } = path;
  if (parentPath?.isUpdateExpression() || parentPath?.isUnaryExpression({ operator: 'delete' })) {
    return true;
  }
  return key === 'left' && Boolean(parentPath?.isAssignmentExpression());
}

function memberIsOnlyRead(member: NodePath): boolean {
  const parent = member.parentPath!;
  if (isWrapper(parent) || (parent.isMemberExpression() && member.key === 'object')) {
    return memberIsOnlyRead(parent);
  }
  if (member.key !== 'callee') return !isWritten(member);
  const method = member.get('property') as NodePath;
  return PURE_METHODS.some((name) => method.isIdentifier({ name }));
}

/** Whether this use of an object can do no more than read it. */
export function isOnlyRead(use: NodePath, file: string): boolean {
  const parent = use.parentPath!;
  if (use.isExportDeclaration() || parent.isTSTypeQuery()) return true;
  if (isWrapper(parent)) return isOnlyRead(parent, file);
  if (parent.isMemberExpression()) return memberIsOnlyRead(parent);
  if (parent.isCallExpression()) {
    return READERS.includes(libraryExportOf(parent.get('callee'), file) ?? '');
  }
  return /^(Export\w+|ObjectProperty|ArrayExpression|SpreadElement)$/.test(parent.type);
}
