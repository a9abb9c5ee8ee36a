# Job arrays. Their tasks run side by side with the same arguments, in which {task} stands for the
# task's index. No two of them may write to one file or folder.
# shellcheck shell=bash

array_task=${SLURM_ARRAY_TASK_ID:-}

# folder_of_task FOLDER: the folder itself outside an array, and else one that only this task uses.
folder_of_task() {
    local folder=$1
    if [ -n "$array_task" ]; then
        [[ $folder == *'{task}'* ]] || folder+='/task-{task}'
        folder=${folder//'{task}'/$array_task}
        mkdir -p -- "$(dirname -- "$folder")" || exit 5
    fi
    printf '%s\n' "$folder"
}

# A file of several matrices is replaced as a whole, so {task} in the matrix's name is not enough.
require_own_file() {
    local file=$1 containers='(h5|hdf5|mat|npz)'
    [[ ! ${file,,} =~ ^(.*\.$containers|$containers:[^:]*): ]] || file=${BASH_REMATCH[1]}
    [[ $file == *'{task}'* || $file == - || $file == /dev/* ]] ||
        refuse "the array's tasks would overwrite each other's $1; put {task} in the file's name"
}

# require_own_outputs ARGUMENT...
require_own_outputs() {
    local writers='-o|--output|--vectors|--values|--gain|--report|--checkpoint'
    while [ $# -gt 0 ] && [ "$1" != -- ]; do
        if [[ $1 =~ ^($writers)= ]]; then
            require_own_file "${1#*=}"
        elif [[ $1 =~ ^($writers)$ && $# -gt 1 ]]; then
            require_own_file "$2"
        fi
        shift
    done
}

# check_array_arguments ARGUMENT...: all tasks have the same ones if sbatch was given this very
# script, which it runs as "slurm_script". A script that calls this one may choose them by task.
check_array_arguments() {
    if [[ -n $array_task && ${SLURM_ARRAY_TASK_COUNT:-} != 1 && $0 == */slurm_script ]]; then
        require_own_outputs "$@"
    fi
}
