using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Tasks;
using SafeTasks.Generator.Tasks.Generic;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Contracts;

/// <summary>The recorded contracts of a project beside the tasks that it has now.</summary>
internal sealed class ContractBook
{
    private readonly ConcurrentDictionary<string, Contract?> _current = new();
    private readonly ILookup<string, Contract> _recorded;
    private readonly Lazy<ILookup<string, IMethodSymbol>> _tasks;
    private readonly Lazy<ILookup<string, TaskUse>> _uses;
    private readonly Compilation _compilation;
    private readonly ContractOptions _options;

    /// <param name="file">The contracts file.</param>
    /// <param name="compilation">The project.</param>
    /// <param name="options">What the build asked for.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <param name="generated">The project with its generated code, if <paramref name="compilation"/> lacks that.</param>
    public ContractBook(
        AdditionalText? file, Compilation compilation, ContractOptions options, CancellationToken cancellationToken,
        Compilation? generated = null)
    {
        (_compilation, _options) = (compilation, options);
        _tasks = new(() => TaskIndex.For(compilation).All.Where(task => !ParsedTask.IsGeneric(task))
            .ToLookup(ParsedTask.IdOf, StringComparer.Ordinal));
        _uses = new(() => PublishedNeeds.UsesIn(generated ?? compilation).Where(use => !use.IsInline).ToLookup(use => use.Id));
        List<Contract> recorded = [];
        try
        {
            if (file is not null)
            {
                var text = file.GetText(cancellationToken) ?? throw new ShapeFormatException(0, "it is not a readable text file");
                string[] lines = [.. text.Lines.Select(line => line.ToString())];
                Calls = CallEntry.TakeFrom(lines);
                recorded = ContractsFile.Parse(lines);
            }
        }
        catch (ShapeFormatException damage)
        {
            Damage = damage;
        }

        _recorded = recorded.Where(Applies).Select(RetireIfAsked).ToLookup(contract => contract.TaskId);
    }

    public ShapeFormatException? Damage { get; }

    public IReadOnlyList<CallEntry> Calls { get; } = [];

    /// <summary>Without the generic ones, which have contracts only as <see cref="Uses"/>.</summary>
    public ILookup<string, IMethodSymbol> Tasks => _tasks.Value;

    public ILookup<string, TaskUse> Uses => _uses.Value;

    /// <summary>Ids that stored closures may carry, and that no task has.</summary>
    public IEnumerable<string> MissingIds =>
        _recorded.Select(shapes => shapes.Key).Where(id => !Has(id) && Released(id).Count > 0);

    public List<Contract> Released(string id) => [.. _recorded[id].Where(contract => !contract.IsRetired)];

    /// <summary>Null if no task has the id, or the one that has it is faulty.</summary>
    public Contract? Current(string id) => _current.GetOrAdd(id, _ =>
        Tasks[id].FirstOrDefault() is { } method ? Contract.Of(method, _compilation) : Uses[id].Select(Contract.Of).FirstOrDefault());

    /// <summary>Every recorded entry, and each task's current shape. Null if there is nothing to write, or no safe way to.</summary>
    /// <param name="calls">What takes the place of <see cref="Calls"/>.</param>
    public string? Updated(IReadOnlyList<CallEntry>? calls = null)
    {
        calls ??= Calls;
        if (Damage is not null || (Tasks.Count == 0 && Uses.Count == 0 && _recorded.Count == 0 && calls.Count == 0))
            return null;

        // An entry that the code still matches takes the code's type names, unless they are the evidence of a break.
        // One without names stays, since closures of an earlier format may have its shape.
        var entries = _recorded.SelectMany(shapes => shapes).ToDictionary(contract => (contract.TaskId, contract.Tag));
        foreach (var current in Tasks.Select(task => task.Key).Union(Uses.Select(use => use.Key)).Select(Current).OfType<Contract>())
        {
            var isNew = !entries.TryGetValue((current.TaskId, current.Tag), out var same) || same.IsRetired;
            if (isNew || (same.HasNames && same.BrokenBy(current).Count == 0))
                entries[(current.TaskId, current.Tag)] = current;
        }

        return ContractsFile.Format(entries.Values) + CallEntry.Format(calls);
    }

    private bool Has(string id) => Tasks.Contains(id) || Uses.Contains(id);

    // The framework that owns a borrowed file reports its removed tasks. An update takes from it the shapes that this one can read.
    private bool Applies(Contract contract) =>
        !_options.IsBorrowing || (Has(contract.TaskId) && !(_options.IsUpdating && IsBroken(contract)));

    private bool IsBroken(Contract contract) => Current(contract.TaskId) is { } current && contract.BrokenBy(current).Count > 0;

    // What this build still reads stays protected, even if its task is named. That may be the closures of a shape that have names.
    private Contract RetireIfAsked(Contract contract)
    {
        if (!_options.Retires(contract) || (Has(contract.TaskId) && !IsBroken(contract)))
            return contract;

        var named = contract with { HasNames = true };
        return Has(contract.TaskId) && !IsBroken(named) ? named : contract with { IsRetired = true };
    }
}
