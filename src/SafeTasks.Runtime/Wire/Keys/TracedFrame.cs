using System.Reflection.Emit;

namespace SafeTasks.Serialization.Keys;

/// <summary>The variables and the stack of a method that is traced in one pass from top to bottom, through every branch.</summary>
internal sealed class TracedFrame(TracedValue[] arguments)
{
    private readonly Dictionary<int, TracedValue> _locals = [];
    private readonly Dictionary<int, List<TracedValue>> _stackAtTarget = [];
    private List<TracedValue> _stack = [];

    public TracedValue Result { get; } = new();

    public void Push(TracedValue value) => _stack.Add(value);

    /// <summary>Gives an empty value if there is none, as where a handler takes its exception.</summary>
    public TracedValue Pop()
    {
        if (_stack is not [.., var top])
            return new();

        _stack.RemoveAt(_stack.Count - 1);
        return top;
    }

    public TracedValue[] Pop(int count) => [.. Enumerable.Range(0, count).Select(_ => Pop()).Reverse()];

    /// <summary>Joins what the branches to an instruction left on the stack.</summary>
    public void Enter(Instruction instruction)
    {
        if (_stackAtTarget.Remove(instruction.Offset, out var branched))
            _stack = Join(branched, _stack);
    }

    public void Leave(Instruction instruction)
    {
        if (instruction.Code.OperandType is OperandType.InlineBrTarget or OperandType.ShortInlineBrTarget)
            _stackAtTarget[instruction.Operand] = Join(_stack, _stackAtTarget.GetValueOrDefault(instruction.Operand) ?? []);
        if (instruction.Code.FlowControl is FlowControl.Branch or FlowControl.Return or FlowControl.Throw)
            _stack = [];
    }

    /// <summary>Runs an instruction that names no member.</summary>
    public void Run(Instruction instruction)
    {
        var taken = Pop(instruction.Pops);
        switch (instruction.Name)
        {
            case "ldarg" or "ldarga":
                Push(arguments[instruction.Operand]);
                break;
            case "ldloc" or "ldloca":
                Push(Local(instruction.Operand));
                break;
            case "stloc":
                Local(instruction.Operand).Add(taken[0]);
                break;
            case "stelem" or "stind" or "stobj":
                taken[0].Add(taken[^1]);
                break;
            case "ret":
                Result.Add(taken[0]);
                break;
            case "dup":
                _stack.AddRange(taken[0], taken[0]);
                break;
            case "ldelem" or "ldelema":
                Push(taken[0].Items());
                break;
            case "box" or "unbox" or "castclass" or "isinst" or "ldind" or "ldobj":
                Push(taken[0]);
                break;
            case var _ when instruction.Code.StackBehaviourPush != StackBehaviour.Push0:
                Push(new());
                break;
        }
    }

    private static List<TracedValue> Join(List<TracedValue> stack, List<TracedValue> other) => other.Count != stack.Count
        ? [.. stack]
        : [.. stack.Zip(other, (one, another) => one == another ? one : TracedValue.AnyOf(one, another))];

    private TracedValue Local(int number) => _locals.TryGetValue(number, out var local) ? local : _locals[number] = new();
}
