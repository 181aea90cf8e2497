#!/usr/bin/env bash
# Packs the packages and uses them as a user would: from a local feed, in projects outside the repository.
# Prints one "ok" or "FAIL" line for each check. Native AOT needs clang or gcc, and zlib's headers.
set -uo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)

# NuGet caches a package by its version, so each run packs versions of its own and removes them afterwards.
run="0.0.0-check$(date +%s)"
cache=$(dotnet nuget locals global-packages --list | sed 's/^[^ ]* //')
trap 'rm -rf "$work" "$cache"/safetasks*/"$run"*' EXIT
export SafeTasksFeed="$work/feed" SafeTasksVersion

failures=0
check() {
  if "${@:2}" >"$work/log" 2>&1; then
    echo "ok   $1"
  else
    tail -n 40 "$work/log"
    echo "FAIL $1"
    failures=$((failures + 1))
  fi
}

pack() {
  for package in Runtime Orleans Hangfire; do
    dotnet pack "$1/src/SafeTasks.$package" -o "$SafeTasksFeed" -p:PackageVersion="$SafeTasksVersion" || return
  done
}

packs_from_clone() { git clone -q "file://$repository" "$work/clone" && pack "$work/clone"; }

is_complete() {
  local package="$SafeTasksFeed/$1.$SafeTasksVersion"
  grep -qa README.md "$package.nupkg" && grep -qa "lib/net10.0/$2.xml" "$package.nupkg" && grep -qa "$2.pdb" "$package.snupkg"
}

prints() { dotnet build "$work/apps/$1" && diff <(printf '%s\n' "${@:2}") <(dotnet "$work/apps/$1/bin/Debug/net10.0/$1.dll"); }

build_fails_with() { ! dotnet build "$work/apps/ThroughReference" "$2" >"$work/build" && grep "error $1" "$work/build"; }

runs_natively() {
  dotnet publish "$work/apps/NativeApp" -o "$work/native" | tee "$work/build" && ! grep -i warning "$work/build" &&
    diff <(printf '%s\n' 'cat=2 saw=1' 'Circle { Radius = 2 } 7 2 5' 'Shape') <("$work/native/NativeApp")
}

cp -r "$repository/tests/Install" "$work/apps"

SafeTasksVersion="$run"
check "the packages pack and pass validation" pack "$repository"
check "SafeTasks has a README, XML docs and symbols" is_complete SafeTasks SafeTasks.Runtime
check "SafeTasks.Orleans has them too" is_complete SafeTasks.Orleans SafeTasks.Orleans
check "SafeTasks.Hangfire has them too" is_complete SafeTasks.Hangfire SafeTasks.Hangfire
check "a task runs on every engine" prints AllEngines 'hello local' 'hello cluster' 'hello queue'
check "the generator arrives through a project reference" prints ThroughReference 42
check "so do the analyzers" build_fails_with SAFE201 -p:WithMistake=true
check "an old compiler gets a clear error" build_fails_with SAFE010 -p:CompilerApiVersion=roslyn4.13
check "Native AOT publishes with no warning, and runs" runs_natively

SafeTasksVersion="$run-clone"
check "a clone of a git URL packs" packs_from_clone
check "its packages run a task on every engine" prints AllEngines 'hello local' 'hello cluster' 'hello queue'

exit $((failures > 0))
