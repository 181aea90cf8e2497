using SafeTasks.Serialization.Everyday;

namespace SafeTasks.CompilerServices;

/// <summary>What one of Newtonsoft.Json's tokens holds, apart from its children.</summary>
/// <param name="Type">Its <c>JTokenType</c>.</param>
/// <param name="Content">The value of a <c>JValue</c>, or the name of a property or constructor.</param>
/// <param name="Source">Where in its text it was parsed, which Newtonsoft.Json's error messages show.</param>
public readonly record struct TokenParts(int Type, object? Content, (int Line, int Position)? Source);

/// <summary>Ships Newtonsoft.Json's tokens. Generated code supplies the steps that have to name that library.</summary>
public abstract class TokenAdapter<TToken>
    where TToken : class
{
    private readonly NodeFormatter<TToken> _nodes;

    /// <summary>Makes the adapter.</summary>
    protected TokenAdapter() => _nodes = new(new Tree(this));

    /// <summary>Formats a member that is declared as <typeparamref name="T"/>.</summary>
    public Formatter<T?> For<T>()
        where T : class, TToken => new SubclassFormatter<T, TToken>(_nodes);

    /// <summary>The container that the token is in, if any.</summary>
    protected abstract TToken? ParentOf(TToken token);

    /// <summary>Null for a token that is no container.</summary>
    protected abstract IEnumerable<TToken>? ChildrenOf(TToken token);

    /// <summary>Whether the token has any annotation but its place in the text.</summary>
    protected abstract bool HasAnnotations(TToken token);

    /// <summary>Takes a token apart.</summary>
    protected abstract TokenParts PartsOf(TToken token);

    /// <summary>Makes a token from its parts and children.</summary>
    protected abstract TToken Build(TokenParts parts, IReadOnlyList<TToken> children);

    /// <summary>Each token is <c>[type, content, line, position, children...]</c>.</summary>
    private sealed class Tree(TokenAdapter<TToken> adapter) : TreeFormatter<TToken>
    {
        private const int OwnItems = 4;

        private static readonly Formatter<int?> Lines = Formatters.Nullable(Formatters.Int32);

        public override TToken? ParentOf(TToken node) => adapter.ParentOf(node);

        protected override IEnumerable<TToken> ChildrenOf(TToken node) => adapter.ChildrenOf(node) ?? [];

        protected override void WriteContents(ref WireWriter writer, TToken value, WriteContext context)
        {
            if (value.GetType().Assembly != typeof(TToken).Assembly)
                throw context.Subclass(value, value.GetType().BaseType!);
            if (adapter.HasAnnotations(value))
                throw context.Refuse("a token in it has annotations, which cannot travel. Remove them, with RemoveAnnotations.");

            var parts = adapter.PartsOf(value);
            TToken[] children = [.. ChildrenOf(value)];
            writer.WriteArrayHeader(OwnItems + children.Length);
            writer.Write(parts.Type);
            if (!BoxedValue.TryWrite(ref writer, parts.Content, context))
            {
                throw context.Refuse(
                    $"a JValue in it holds a {WriteContext.NameOf(parts.Content!.GetType())}. Add it as JSON, with JToken.FromObject.");
            }

            Lines.Write(ref writer, parts.Source?.Line, context);
            Lines.Write(ref writer, parts.Source?.Position, context);
            if (children.Length == 0)
                return;

            context.Push();
            foreach (var child in children)
            {
                context.Index++;
                WriteContents(ref writer, child, context);
            }

            context.Leave();
        }

        protected override TToken ReadContents(ref WireReader reader, ReadContext context)
        {
            var count = reader.ReadArrayHeader() - OwnItems;
            context.Require(count >= 0);
            var type = reader.ReadByte();
            var content = BoxedValue.Read(ref reader, context);
            var line = Lines.Read(ref reader, context);
            var position = Lines.Read(ref reader, context);
            var parts = new TokenParts(type, content, line is null || position is null ? null : (line.Value, position.Value));
            var children = count == 0 ? [] : ReadChildren(ref reader, count, context);
            try
            {
                var token = adapter.Build(parts, children);
                return adapter.PartsOf(token).Type == type ? token : throw context.Corrupt();
            }
            catch (Exception error) when (error is ArgumentException or InvalidCastException or InvalidOperationException)
            {
                throw context.Corrupt();
            }
        }

        private List<TToken> ReadChildren(ref WireReader reader, int count, ReadContext context)
        {
            var children = new List<TToken>();
            context.Push();
            for (var i = 0; i < count; i++)
            {
                context.Index = i;
                children.Add(ReadContents(ref reader, context));
            }

            context.Leave();
            return children;
        }
    }
}
