using System.Buffers.Binary;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>
/// The fingerprint of format 3, which only says whether the shapes in the bytes need to be looked at. A process computes it for its
/// first closure, so it does without cryptography and LINQ, which take longer to load than all the rest.
/// </summary>
internal sealed class NamedFingerprint
{
    private readonly Dictionary<Composite, int> _numbers = [];
    private ulong _hash;

    public static byte[] Of(Shape shape)
    {
        var fingerprint = new NamedFingerprint();
        var composites = shape.Walk();
        foreach (var composite in composites)
            fingerprint._numbers.Add(composite, fingerprint._numbers.Count);
        foreach (var composite in composites)
            fingerprint.Add(composite);

        var bytes = new byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64LittleEndian(bytes, fingerprint._hash);
        return bytes;
    }

    private void Add(Composite composite)
    {
        Add((int)composite.Kind);
        Add(composite.UnderlyingType);
        Add(composite.Members.Count);
        foreach (var member in composite.Members)
        {
            Add(member.Key);
            Add(member.Name);
            if (member.Type is not null)
                Add(member.Type, isCase: !composite.HasFields);
        }
    }

    // What a type is called matters only where it tells the cases of a union apart.
    private void Add(WireType type, bool isCase)
    {
        Add(type.Composite is { } composite ? _numbers[composite] : -1);
        Add(isCase ? type.Composite?.Label ?? type.Name : type.Name);
        Add(type.Arguments.Count);
        foreach (var argument in type.Arguments)
            Add(argument, isCase);

        Add(type.ItemNames.Count);
        foreach (var name in type.ItemNames)
            Add(name);
    }

    private void Add(string text)
    {
        Add(text.Length);
        foreach (var letter in text)
            Add(letter);
    }

    private void Add(long number)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        _hash = (_hash + (ulong)number + 1) * GoldenRatio;
        _hash ^= _hash >> 32;
    }
}
