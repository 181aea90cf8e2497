// A library that knows nothing of SafeTasks. See App.cs.
#pragma warning disable CS0169, CS0414, CS0649
using System;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using System.Threading;

namespace Library;

public interface INotice;

public sealed class Guarded
{
    private object? _token;
    public void Use() { lock (_token ??= new()) Id++; }
    private object? _gate;
    private readonly SemaphoreSlim _turnLock = new(1, 1);
    public int Id { get; set; }
    public override string ToString() => $"guarded {Id} {_gate is null}";
}

public sealed class Journal
{
    private readonly List<INotice> _backlog = [];
    public int Id { get; set; }
    [JsonIgnore] public IReadOnlyList<INotice> Notices => _backlog;
    public override string ToString() => $"journal {Id} {_backlog.Count}";
}

[AttributeUsage(AttributeTargets.All)]
public sealed class IgnoreMemberAttribute : Attribute;

public sealed class Lookalike
{
    public int Id { get; set; }
    [IgnoreMember] public Action? Done { get; set; }
    public override string ToString() => $"lookalike {Id} {Done is null}";
}

[StructLayout(LayoutKind.Explicit)]
public struct Halves
{
    [FieldOffset(0)] public int Whole;
    [FieldOffset(0)] public short Low;
}

public sealed class Word(string text)
{
    private readonly int _hash = text.GetHashCode();
    public string Text { get; } = text;
    public override int GetHashCode() => _hash;
    public override bool Equals(object? other) => other is Word word && word._hash == _hash;
}
