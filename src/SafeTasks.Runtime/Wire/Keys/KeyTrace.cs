using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace SafeTasks.Serialization.Keys;

/// <summary>A value that a key's code reads, or an object for which it makes a further call.</summary>
internal sealed record KeyStep(MemberPath Path, KeyCall? Call);

/// <summary>What one call does for an object of one type, as far as that decides whether it ends.</summary>
internal sealed class KeyTrace
{
    private const int FewLevels = 4;

    private static readonly ConditionalWeakTable<Type, ConcurrentDictionary<KeyCall, KeyTrace>> Known = [];

    private readonly Lazy<bool> _mayGoFar;

    private KeyTrace() => _mayGoFar = new(() => !EndsWithin(FewLevels));

    /// <summary>In the order of the code.</summary>
    public List<KeyStep> Steps { get; } = [];

    /// <summary>False if the types of the members alone show that the call soon ends, so that no object has to be visited.</summary>
    public bool MayGoFar => _mayGoFar.Value;

    /// <summary>The fields in which the code keeps its result. Once they are filled, it goes no further.</summary>
    public List<FieldInfo> Caches { get; } = [];

    /// <summary>The object, if the code compares it by reference, as a record does, and the members that it is compared with.</summary>
    public HashSet<MemberPath> ComparedByReference { get; } = [];

    /// <summary>Whether it is the framework's own, and looks at no other object.</summary>
    public bool IsOpaque { get; private set; }

    public static KeyTrace Of(Type type, KeyCall call) => Known.GetOrAdd(type, _ => []).GetOrAdd(call, Make, type);

    private static KeyTrace Make(KeyCall call, Type type)
    {
        var trace = new KeyTrace();
        try
        {
            trace.Fill(type, call);
        }
        catch (Exception error) when (error is NotSupportedException or IOException or TypeLoadException or MissingMemberException)
        {
            // Native AOT keeps no IL, and a branch that never runs may name what is not there.
        }

        return trace;
    }

    private bool EndsWithin(int levels) => Steps.TrueForAll(step => step.Call is null
        || (levels > 0
            && step.Path.Field?.FieldType is { IsSealed: true } member
            && Of(Nullable.GetUnderlyingType(member) ?? member, step.Call).EndsWithin(levels - 1)));

    private void Fill(Type type, KeyCall call)
    {
        var methods = call.ImplementationsIn(type).ToList();
        var own = methods.FindAll(method => !method.DeclaringType!.IsFramework());
        var goesByFields = type.IsAssignableTo(typeof(ITuple))
            || (call != KeyCall.Text && methods.Exists(method => method.DeclaringType == typeof(ValueType)));
        IsOpaque = own.Count == 0 && !goesByFields;
        if (own.Count == 0 && goesByFields)
            Steps.AddRange(type.AllFields().Select(field => new KeyStep(new(MemberPath.Self, field), CallFor(field))));

        foreach (var method in own)
            new KeyTracer(type, this).Trace(method, call.Position);

        KeyCall? CallFor(FieldInfo field) => field.FieldType.MayHoldObjects() ? call : null;
    }
}
