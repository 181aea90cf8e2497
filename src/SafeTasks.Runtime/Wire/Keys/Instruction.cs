using System.Buffers.Binary;
using System.Reflection;
using System.Reflection.Emit;

namespace SafeTasks.Serialization.Keys;

/// <summary>One instruction of a method's IL.</summary>
/// <param name="Offset">Where it starts.</param>
/// <param name="Code">What it does.</param>
/// <param name="Operand">A token, the number of an argument or a local, or the offset that a branch goes to.</param>
internal readonly record struct Instruction(int Offset, OpCode Code, int Operand)
{
    private const byte FirstOfTwoBytes = 0xFE;

    private static readonly Dictionary<short, OpCode> Codes = typeof(OpCodes).GetFields(BindingFlags.Public | BindingFlags.Static)
        .Select(field => (OpCode)field.GetValue(null)!)
        .ToDictionary(code => code.Value);

    /// <summary>The name without the suffix that gives a size or a number, such as <c>ldarg</c> for <c>ldarg.0</c>.</summary>
    public string Name => Code.Name!.Split('.')[0];

    /// <summary>How many values it takes from the stack, unless it is a call or a return.</summary>
    public int Pops => Code.StackBehaviourPop == StackBehaviour.Pop0 ? 0 : Code.StackBehaviourPop.ToString().Split('_').Length;

    public static IEnumerable<Instruction> Decode(byte[] il)
    {
        for (var offset = 0; offset < il.Length;)
        {
            var code = Codes[il[offset] == FirstOfTwoBytes ? BinaryPrimitives.ReadInt16BigEndian(il.AsSpan(offset)) : il[offset]];
            var (operand, size) = OperandOf(code, il.AsSpan(offset + code.Size));
            var next = offset + code.Size + size;
            var isBranch = code.OperandType is OperandType.InlineBrTarget or OperandType.ShortInlineBrTarget;
            yield return new(offset, code, isBranch ? next + operand : operand);
            offset = next;
        }
    }

    private static (int Value, int Size) OperandOf(OpCode code, ReadOnlySpan<byte> bytes) => code.OperandType switch
    {
        OperandType.InlineNone => (code.Name![^1] - '0', 0),
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI => ((sbyte)bytes[0], 1),
        OperandType.ShortInlineVar => (bytes[0], 1),
        OperandType.InlineVar => (BinaryPrimitives.ReadUInt16LittleEndian(bytes), 2),
        OperandType.InlineI8 or OperandType.InlineR => (0, 8),
        OperandType.InlineSwitch => (0, 4 + (4 * BinaryPrimitives.ReadInt32LittleEndian(bytes))),
        _ => (BinaryPrimitives.ReadInt32LittleEndian(bytes), 4),
    };
}
