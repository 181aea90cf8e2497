using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>A field or method as metadata names it, which is the same in source, in IL and in every compilation.</summary>
/// <param name="Type">Its declaring type, as in <c>Shop.Order`1+Line</c>.</param>
/// <param name="Name">Its name.</param>
/// <param name="Parameters">How many a method has. Overloads with the same number are not told apart.</param>
internal sealed record MemberName(string Type, string Name, int Parameters = 0)
{
    public const string Unsafe = "System.Runtime.CompilerServices.Unsafe";

    public bool IsConstructor => Name == WellKnownMemberNames.InstanceConstructorName;

    public static MemberName Of(ISymbol member) => new(
        RuntimeNames.Of(member.ContainingType.OriginalDefinition), member.MetadataName, (member as IMethodSymbol)?.Parameters.Length ?? 0);

    public bool IsIn(string @namespace) => Type.StartsWith(@namespace + ".", StringComparison.Ordinal);
}

internal enum ValueKind
{
    Constant,
    This,

    /// <summary>What a caller passes.</summary>
    Argument,

    /// <summary>Any one of its inputs: a variable, or where branches meet.</summary>
    Either,
    Load,

    /// <summary>Also <c>new</c>, and making a delegate.</summary>
    Call,

    /// <summary>An array's item, whose indexes are the inputs.</summary>
    Element,
    Comparison,
    Computed,
}

/// <summary>Where a value in a method's body comes from. The order of statements is not kept.</summary>
internal sealed class Value(ValueKind kind, params IEnumerable<Value> inputs)
{
    public static readonly Value This = new(ValueKind.This);

    public ValueKind Kind { get; } = kind;

    public List<Value> Inputs { get; } = [.. inputs];

    /// <summary>The field that is loaded, or the method that is called.</summary>
    public MemberName? Member { get; init; }

    /// <summary>The object or array that it is taken from. Null for a static.</summary>
    public Value? Receiver { get; init; }

    /// <summary>A constant as a number, with false and null as 0, or the position of an argument.</summary>
    public long? Number { get; init; }

    /// <summary>The routine whose argument it is.</summary>
    public Routine? Owner { get; init; }

    public IEnumerable<Value> Operands => Inputs.Append(Receiver).OfType<Value>();

    public static Value Constant(object? value) => new(ValueKind.Constant)
    {
        Number = value switch { null or false => 0, true => 1, int n => n, long n => n, uint n => (int)n, ulong n => (long)n, _ => null },
    };
}

/// <summary>An assignment to a field. Only source tells which of them is its initializer.</summary>
internal sealed record Store(MemberName Field, Value? Receiver, Value Value, bool IsInitializer = false);

/// <summary>What a method does, as far as it shows what its type's fields are for.</summary>
internal sealed class Body
{
    /// <summary>Its loads, calls, array accesses and comparisons.</summary>
    public List<Value> Steps { get; } = [];

    public List<Store> Stores { get; } = [];

    /// <summary>The arrays whose items it assigns.</summary>
    public List<Value> ChangedArrays { get; } = [];

    public Value Result { get; } = new(ValueKind.Either);

    public IEnumerable<Value> Calls => Steps.Where(step => step.Kind == ValueKind.Call);

    public Value Add(Value step)
    {
        Steps.Add(step);
        return step;
    }

    public bool Loads(MemberName field) => Steps.Exists(step => step.Kind == ValueKind.Load && step.Member == field);
}

/// <summary>A method, accessor or constructor, read from source or from IL when it is first needed.</summary>
/// <param name="name">What calls name it.</param>
/// <param name="definition">Its location in source, or its token in metadata.</param>
/// <param name="isPrivate">Whether only its own type can call it.</param>
/// <param name="read">Reads its body.</param>
internal sealed class Routine(MemberName name, object? definition, bool isPrivate, Func<Routine, Body> read)
{
    private readonly object _gate = new();
    private Body? _body;

    public MemberName Name { get; } = name;

    public bool IsPrivate { get; } = isPrivate;

    /// <summary>Whether others can run it on an object that has been made.</summary>
    public bool IsOpenToCalls => !IsPrivate && !Name.IsConstructor;

    public Body Body
    {
        get
        {
            lock (_gate)
                return _body ??= read(this);
        }
    }

    public bool Is(IMethodSymbol method) => MemberName.Of(method) == Name && (definition is int token
        ? token == method.OriginalDefinition.MetadataToken
        : method.Locations.Concat(method.PartialDefinitionPart?.Locations ?? []).Contains(definition));

    /// <summary>A parameter, as a variable that starts with what the caller passes.</summary>
    public Value Parameter(int position) => new(ValueKind.Either, new Value(ValueKind.Argument) { Number = position, Owner = this });
}
