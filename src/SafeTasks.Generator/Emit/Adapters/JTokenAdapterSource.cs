using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

internal static class JTokenAdapterSource
{
    public static string Text(string root) => $$"""
        using global::System.Collections.Generic;
        using global::System.Linq;
        using global::System.Runtime.CompilerServices;
        using {{root}}::Newtonsoft.Json;
        using {{root}}::Newtonsoft.Json.Linq;
        using global::SafeTasks.CompilerServices;

        /// <summary>Takes Newtonsoft.Json's tokens apart, and puts them together again.</summary>
        {{Names.GeneratedCode}}
        internal sealed class JTokenAdapter : TokenAdapter<JToken>
        {
            public static readonly JTokenAdapter Instance = new();

            protected override JToken ParentOf(JToken token) => token.Parent;

            protected override IEnumerable<JToken> ChildrenOf(JToken token) => token as JContainer;

            protected override bool HasAnnotations(JToken token) =>
                token.Annotations<object>().Count() > (((IJsonLineInfo)token).HasLineInfo() ? 1 : 0);

            protected override TokenParts PartsOf(JToken token)
            {
                object content = token switch
                {
                    JValue scalar => scalar.Value,
                    JProperty property => property.Name,
                    JConstructor constructor => constructor.Name,
                    _ => null,
                };
                IJsonLineInfo source = (IJsonLineInfo)token;
                return new TokenParts((int)token.Type, content, source.HasLineInfo() ? (source.LineNumber, source.LinePosition) : null);
            }

            protected override JToken Build(TokenParts parts, IReadOnlyList<JToken> children)
            {
                JToken token = (JTokenType)parts.Type switch
                {
                    JTokenType.Object => new JObject(),
                    JTokenType.Array => new JArray(),
                    JTokenType.Constructor => parts.Content is null ? new JConstructor() : new JConstructor((string)parts.Content),
                    JTokenType.Property => new JProperty((string)parts.Content, (object)children.SingleOrDefault()),
                    JTokenType.Comment => JValue.CreateComment((string)parts.Content),
                    JTokenType.Undefined => JValue.CreateUndefined(),
                    JTokenType.Raw => new JRaw(parts.Content),
                    JTokenType.String => parts.Content is char letter ? new JValue(letter) : JValue.CreateString((string)parts.Content),
                    _ => new JValue(parts.Content),
                };
                if (token is not JProperty)
                {
                    foreach (JToken child in children)
                        ((JContainer)token).Add(child);
                }

                if (parts.Source is (int line, int position))
                    SetLineInfo(token, line, position);
                return token;
            }

            [global::System.Runtime.CompilerServices.UnsafeAccessor(UnsafeAccessorKind.Method)]
            private static extern void SetLineInfo(JToken token, int lineNumber, int linePosition);
        }

        """;
}
