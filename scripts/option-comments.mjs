/**
 * The types of options are inferred from zod schemas. When tsc prints such a type into a declaration
 * file, it drops the comments of options that another file defines, and editors then show none. This
 * transformer walks each printed type beside the real one, and puts them back.
 */
import ts from 'typescript';

export function keepOptionComments(checker) {
  const restored = new WeakSet();

  function restoreMember(member, type, file) {
    const option = member.name && checker.getPropertyOfType(type, member.name.text);
    if (!option) return;
    const [declaration] = option.declarations ?? [];
    const comment = declaration && ts.getJSDocCommentsAndTags(declaration).find(ts.isJSDoc);
    if (comment && declaration.getSourceFile().fileName !== file && !restored.has(member)) {
      const text = comment.getText().slice('/*'.length, -'*/'.length);
      ts.addSyntheticLeadingComment(member, ts.SyntaxKind.MultiLineCommentTrivia, text, true);
      restored.add(member);
    }
    if (member.type) restore(member.type, checker.getTypeOfSymbol(option), file);
  }

  function argumentsOf(type) {
    const isReference = type.objectFlags & ts.ObjectFlags.Reference;
    return type.aliasTypeArguments ?? (isReference ? checker.getTypeArguments(type) : []);
  }

  function restore(node, type, file) {
    if (ts.isParenthesizedTypeNode(node) || ts.isTypeOperatorNode(node)) {
      restore(node.type, type, file);
    } else if (ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node)) {
      for (const part of node.types) restore(part, type, file);
    } else if (type.isUnion()) {
      for (const part of type.types) restore(node, part, file);
    } else if (ts.isTypeLiteralNode(node)) {
      for (const member of node.members) restoreMember(member, type, file);
    } else {
      const printed = node.typeArguments ?? node.elements ?? [node.elementType];
      argumentsOf(type).forEach((argument, index) => {
        if (printed[index]) restore(printed[index], argument, file);
      });
    }
  }

  return () => (file) => {
    for (const statement of file.statements.filter(ts.isVariableStatement)) {
      for (const declaration of statement.declarationList.declarations) {
        const source = ts.getOriginalNode(declaration);
        if (!declaration.type || source.type) continue;
        restore(declaration.type, checker.getTypeAtLocation(source), file.fileName);
      }
    }
    return file;
  };
}
