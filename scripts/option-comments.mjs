/**
 * The types of options are inferred from zod schemas. When tsc prints such a type into a declaration
 * file, it drops many comments, such as those from another file, and editors then show none. This
 * transformer walks each printed type beside the real one, and puts them back.
 */
import ts from 'typescript';

export function keepOptionComments(checker) {
  const restored = new WeakSet();

  function restoreMember(member, type) {
    const option = member.name && checker.getPropertyOfType(type, member.name.text);
    if (!option) return;
    const [declaration] = option.declarations ?? [];
    const comment = declaration && ts.getJSDocCommentsAndTags(declaration).find(ts.isJSDoc);
    const isKept = ts.getCommentRange(member).pos >= 0 || restored.has(member);
    if (comment && !isKept) {
      const text = comment.getText().slice('/*'.length, -'*/'.length);
      ts.addSyntheticLeadingComment(member, ts.SyntaxKind.MultiLineCommentTrivia, text, true);
      restored.add(member);
    }
    if (member.type) restore(member.type, checker.getTypeOfSymbol(option));
  }

  function argumentsOf(type) {
    const isReference = type.objectFlags & ts.ObjectFlags.Reference;
    return type.aliasTypeArguments ?? (isReference ? checker.getTypeArguments(type) : []);
  }

  function restore(node, type) {
    if (ts.isParenthesizedTypeNode(node) || ts.isTypeOperatorNode(node)) {
      restore(node.type, type);
    } else if (ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node)) {
      for (const part of node.types) restore(part, type);
    } else if (type.isUnion()) {
      for (const part of type.types) restore(node, part);
    } else if (ts.isTypeLiteralNode(node)) {
      for (const member of node.members) restoreMember(member, type);
    } else {
      const printed = node.typeArguments ?? node.elements ?? [node.elementType];
      argumentsOf(type).forEach((argument, index) => {
        if (printed[index]) restore(printed[index], argument);
      });
    }
  }

  return () => (file) => {
    for (const statement of file.statements.filter(ts.isVariableStatement)) {
      for (const declaration of statement.declarationList.declarations) {
        const source = ts.getOriginalNode(declaration);
        if (!declaration.type || source.type) continue;
        restore(declaration.type, checker.getTypeAtLocation(source));
      }
    }
    return file;
  };
}
