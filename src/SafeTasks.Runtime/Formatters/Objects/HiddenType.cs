using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Serialization;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.CompilerServices;

/// <summary>Reaches into a type where <c>[UnsafeAccessor]</c> cannot, because it or a field's type is internal to its assembly.</summary>
public static class HiddenType
{
    internal const DynamicallyAccessedMemberTypes Fields =
        DynamicallyAccessedMemberTypes.PublicFields | DynamicallyAccessedMemberTypes.NonPublicFields;

    private const DynamicallyAccessedMemberTypes Constructors =
        DynamicallyAccessedMemberTypes.PublicConstructors | DynamicallyAccessedMemberTypes.NonPublicConstructors;

    private const DynamicallyAccessedMemberTypes Methods =
        DynamicallyAccessedMemberTypes.PublicMethods | DynamicallyAccessedMemberTypes.NonPublicMethods;

    /// <summary>A field that the type declares. If it lacks it, using the result throws.</summary>
    public static HiddenField<T> Field<T>([DynamicallyAccessedMembers(Fields)] Type? owner, string name) =>
        new(owner?.GetField(name, FieldCopier.Declared | BindingFlags.Static));

    /// <summary>Makes objects of a class without running a constructor.</summary>
    public static Func<T> Maker<T>([DynamicallyAccessedMembers(Constructors)] Type? type) =>
        () => (T)RuntimeHelpers.GetUninitializedObject(type ?? throw new MissingMemberException());

    /// <summary>Calls the constructor that has these parameters.</summary>
    public static Func<object?[], T> Constructor<T>([DynamicallyAccessedMembers(Constructors)] Type? type, params Type[] parameters)
    {
        var constructor = type?.GetConstructor(FieldCopier.Declared, parameters);
        return arguments =>
            (T)(constructor ?? throw new MissingMethodException()).Invoke(BindingFlags.DoNotWrapExceptions, null, arguments, null);
    }

    /// <summary>Calls a method that the type declares and marks <c>[OnSerializing]</c> or <c>[OnDeserialized]</c>.</summary>
    public static Action<object> Callback([DynamicallyAccessedMembers(Methods)] Type? owner, string name)
    {
        var method = owner?.GetMethod(name, FieldCopier.Declared, [typeof(StreamingContext)]);
        return target => (method ?? throw new MissingMethodException())
            .Invoke(target, BindingFlags.DoNotWrapExceptions, null, [default(StreamingContext)], null);
    }
}

/// <summary>One field of such a type.</summary>
public sealed class HiddenField<T>
{
    private readonly FieldInfo? _field;

    internal HiddenField(FieldInfo? field) => _field = field;

    private FieldInfo Field => _field ?? throw new MissingFieldException();

    /// <summary>Reads the field of an object, or with null a static one.</summary>
    public T Get(object? owner) => (T)Field.GetValue(owner)!;

    /// <summary>Stores into the field, also if it is read-only.</summary>
    public void Set<TOwner>(ref TOwner owner, T value)
    {
        object boxed = owner!;
        Field.SetValue(boxed, value);
        owner = (TOwner)boxed;
    }
}
