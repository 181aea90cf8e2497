using System.Globalization;
using System.Reflection;
using System.Reflection.Emit;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace SafeTasks.Generator.State;

/// <summary>Reads a method's IL, by running it once from top to bottom on a stack of values.</summary>
/// <param name="module">Where it is.</param>
/// <param name="routine">What it is read for.</param>
/// <param name="method">Its definition.</param>
/// <param name="captured">The fields in which the compiler keeps the variables of the type's lambdas and async methods.</param>
internal sealed class IlReader(IlModule module, Routine routine, MethodDefinitionHandle method, Dictionary<MemberName, Value> captured)
{
    private const int TwoByteCode = 0xFE;

    private static readonly Dictionary<short, Instruction> Instructions = typeof(OpCodes)
        .GetFields(BindingFlags.Public | BindingFlags.Static)
        .Select(field => (OpCode)field.GetValue(null)).ToDictionary(code => code.Value, code => new Instruction(code));

    private readonly Body _body = new();
    private readonly Dictionary<(bool IsArgument, long Index), Value> _variables = [];
    private readonly Dictionary<long, Value[]> _stackAt = [];

    /// <summary>The addresses on the stack, each with what it points to.</summary>
    private readonly Dictionary<Value, Value> _targets = [];
    private readonly bool _hasThis = module.MemberOf(method).HasThis;
    private List<Value> _stack = [];
    private string? _constrainedTo;

    public Body Read()
    {
        try
        {
            var block = module.Image.GetMethodBody(module.Metadata.GetMethodDefinition(method).RelativeVirtualAddress);
            for (var il = block.GetILReader(); il.RemainingBytes > 0;)
                Step(ref il);
            return _body;
        }
        catch (Exception error) when (IsObfuscation(error))
        {
            return new();
        }
    }

    /// <summary>The types, methods and fields that a method's body names.</summary>
    public static List<EntityHandle> TokensIn(IlModule module, MethodDefinitionHandle method)
    {
        var tokens = new List<EntityHandle>();
        try
        {
            var block = module.Image.GetMethodBody(module.Metadata.GetMethodDefinition(method).RelativeVirtualAddress);
            for (var il = block.GetILReader(); il.RemainingBytes > 0;)
            {
                var (instruction, operand) = ReadInstruction(ref il);
                if (instruction.Code.OperandType
                    is OperandType.InlineMethod or OperandType.InlineField or OperandType.InlineType or OperandType.InlineTok)
                {
                    tokens.Add(MetadataTokens.EntityHandle((int)operand));
                }
            }

            return tokens;
        }
        catch (Exception error) when (IsObfuscation(error))
        {
            return [];
        }
    }

    // An obfuscated body is no evidence.
    private static bool IsObfuscation(Exception error) =>
        error is BadImageFormatException or KeyNotFoundException or ArgumentException or InvalidCastException;

    private static (Instruction, long Operand) ReadInstruction(ref BlobReader il)
    {
        int first = il.ReadByte();
        var instruction = Instructions[(short)(first == TwoByteCode ? (first << 8) | il.ReadByte() : first)];
        var operand = ReadOperand(instruction.Code.OperandType, ref il);
        if (instruction.Code.OperandType == OperandType.InlineSwitch)
            il.Offset += (int)operand * sizeof(int);
        return (instruction, operand);
    }

    private static long ReadOperand(OperandType type, ref BlobReader il) => type switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI => il.ReadSByte(),
        OperandType.ShortInlineVar => il.ReadByte(),
        OperandType.InlineVar => il.ReadUInt16(),
        OperandType.InlineI8 or OperandType.InlineR => il.ReadInt64(),
        _ => il.ReadInt32(),
    };

    private void Step(ref BlobReader il)
    {
        if (_stackAt.ContainsKey(il.Offset))
            _stack = [.. JumpTo(il.Offset)];

        var (instruction, operand) = ReadInstruction(ref il);
        var inputs = Pop(instruction.Pops);
        if (Run(instruction, instruction.ShortOperand ?? operand, inputs) is { } result)
            _stack.AddRange(Enumerable.Repeat(result, instruction.Pushes));
        if (instruction.Code.OperandType is OperandType.InlineBrTarget or OperandType.ShortInlineBrTarget)
            JumpTo(il.Offset + operand);
        if (instruction.Code.FlowControl is FlowControl.Branch or FlowControl.Return or FlowControl.Throw)
            _stack = [];
    }

    private Value? Run(Instruction instruction, long operand, List<Value> inputs) => instruction.Family switch
    {
        "ldc" => Value.Constant(operand),
        "ldnull" => Value.Constant(null),
        "ldstr" or "ldtoken" => Value.Constant(""),
        "ldarg" or "ldloc" => Variable(instruction.Family == "ldarg", operand),
        "ldarga" or "ldloca" => AddressOf(Variable(instruction.Family == "ldarga", operand)),
        "starg" or "stloc" => Keep(Variable(instruction.Family == "starg", operand), inputs[0]),
        "ldfld" or "ldsfld" => Load(operand, inputs.FirstOrDefault()),
        "ldflda" or "ldsflda" => AddressOf(Load(operand, inputs.FirstOrDefault())),
        "stfld" or "stsfld" => Assign(Field(operand, inputs.Count == 2 ? inputs[0] : null), inputs[^1]),
        "stind" or "stobj" => AssignThrough(inputs[0], inputs[1]),
        "initobj" => AssignThrough(inputs[0], Value.Constant(null)),
        "ldelem" or "ldelema" or "stelem" => Element(inputs[0], inputs[1], isAssigned: instruction.Family == "stelem"),
        "ldind" or "ldobj" => new(ValueKind.Either, inputs),
        "dup" or "conv" or "box" or "unbox" or "castclass" or "isinst" => inputs[0],
        "ceq" or "beq" or "bne" => _body.Add(new(ValueKind.Comparison, inputs)),
        "call" or "callvirt" or "newobj" or "calli" => Call(instruction.Family, operand),
        "ldftn" or "ldvirtftn" =>
            _body.Add(new(ValueKind.Call) { Member = MemberOf(operand).Name, Receiver = inputs.FirstOrDefault() }),
        "constrained" => Constrain(operand),
        "ret" when _stack.Count > 0 => Assign(_body.Result, _stack[^1]),
        _ => new(ValueKind.Computed, inputs),
    };

    // A handler starts with its exception on the stack, which no instruction has pushed.
    private List<Value> Pop(int count)
    {
        while (_stack.Count < count)
            _stack.Insert(0, new(ValueKind.Computed));
        var popped = _stack.GetRange(_stack.Count - count, count);
        _stack.RemoveRange(_stack.Count - count, count);
        return popped;
    }

    /// <summary>Lets the values on the stack flow into those that the instruction at the offset starts with.</summary>
    private Value[] JumpTo(long offset)
    {
        if (!_stackAt.TryGetValue(offset, out var joined))
            return _stackAt[offset] = [.. _stack.Select(Joinable)];
        foreach (var (slot, value) in joined.Zip(_stack, (slot, value) => (slot, value)).Where(pair => pair.slot != pair.value))
            Assign(slot, value);
        return joined;
    }

    private Value Joinable(Value value) => value == Value.This || _targets.ContainsKey(value) ? value : new(ValueKind.Either, value);

    private (MemberName Name, bool HasThis, bool HasResult) MemberOf(long token) =>
        module.MemberOf(MetadataTokens.EntityHandle((int)token));

    private Value Variable(bool isArgument, long index) =>
        isArgument && _hasThis && index == 0 ? Value.This
        : _variables.TryGetValue((isArgument, index), out var known) ? known
        : _variables[(isArgument, index)] = isArgument ? routine.Parameter((int)index - (_hasThis ? 1 : 0)) : new(ValueKind.Either);

    private Value AddressOf(Value target)
    {
        var address = new Value(ValueKind.Either, target);
        _targets[address] = target;
        return address;
    }

    private Value Field(long token, Value? receiver)
    {
        var field = MemberOf(token).Name;
        if (!IlModule.IsCompilers(field.Type))
            return new(ValueKind.Load) { Member = field, Receiver = receiver };

        // An async method or an iterator only fills its state machine, which the framework then runs.
        if (field.Type != routine.Name.Type)
            _body.Add(new(ValueKind.Call) { Member = new(field.Type, "MoveNext") });
        return captured.TryGetValue(field, out var variable) ? variable : captured[field] = new(ValueKind.Either);
    }

    private Value Load(long token, Value? receiver)
    {
        var field = Field(token, receiver);
        return field.Kind == ValueKind.Load ? _body.Add(field) : field;
    }

    private Value Assign(Value target, Value value)
    {
        if (target is { Kind: ValueKind.Load, Member: { } field })
            _body.Stores.Add(new(field, target.Receiver, value));
        else if (target.Kind == ValueKind.Either)
            target.Inputs.Add(value);
        return value;
    }

    // A ref local points where its address does.
    private Value Keep(Value variable, Value value)
    {
        if (_targets.TryGetValue(value, out var target) && variable != Value.This)
            _targets[variable] = target;
        return Assign(variable, value);
    }

    private Value Element(Value array, Value index, bool isAssigned)
    {
        if (isAssigned)
            _body.ChangedArrays.Add(array);
        return _body.Add(new(ValueKind.Element, index) { Receiver = array });
    }

    private Value AssignThrough(Value address, Value value) =>
        _targets.TryGetValue(address, out var target) ? Assign(target, value) : value;

    /// <summary>The next call is on a struct, or on a type parameter.</summary>
    private Value? Constrain(long token)
    {
        _constrainedTo = module.NameOf(MetadataTokens.EntityHandle((int)token));
        return null;
    }

    private Value? Call(string family, long token)
    {
        var (name, hasThis, hasResult) = MemberOf(token);
        Pop(family == "calli" ? 1 : 0);
        var arguments = Pop(name.Parameters);
        if (name is { Type: MemberName.Unsafe, Name: "AsRef" })
            return arguments[0];

        var receiver = hasThis && family != "newobj" ? Pop(1)[0] : null;
        var isOnStruct = name.IsConstructor && receiver is not null && _targets.ContainsKey(receiver);
        var call = _body.Add(new(ValueKind.Call, arguments)
        {
            Member = _constrainedTo is { Length: > 0 } exact ? name with { Type = exact } : name,
            Receiver = isOnStruct ? null : receiver,
        });
        _constrainedTo = null;
        foreach (var address in isOnStruct ? [receiver!, .. arguments] : arguments)
            AssignThrough(address, call);
        return hasResult || family == "newobj" ? call : null;
    }

    /// <summary>An opcode, with its short forms folded: <c>ldloc.1</c> is <c>ldloc</c> with the operand 1.</summary>
    private sealed class Instruction(OpCode code)
    {
        public OpCode Code { get; } = code;

        public string Family { get; } = code.Name.Split('.')[0];

        public long? ShortOperand { get; } = code.Name.Split('.')[^1] switch
        {
            "m1" => -1,
            var last => long.TryParse(last, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null,
        };

        // The names of the behaviours list the operands, as in Popref_popi_popi. A call's are in its signature.
        public int Pops { get; } =
            code.StackBehaviourPop is StackBehaviour.Pop0 or StackBehaviour.Varpop ? 0 : Count(code.StackBehaviourPop);

        public int Pushes { get; } = code.StackBehaviourPush == StackBehaviour.Push0 ? 0 : Count(code.StackBehaviourPush);

        private static int Count(StackBehaviour behaviour) => behaviour.ToString().Split('_').Length;
    }
}
